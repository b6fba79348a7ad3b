"""Public instances whose searches must not grow, read from beside the project."""

import os
import platform

import numpy as np
import pytest

import pymobb


@pytest.mark.parametrize(
    ("name", "nodes"),
    [
        ("paper/cflp_p3_n495_01", 150_000),  # a zone that needs two facilities filled exactly
        ("wider/ppp_p3_n63_02", 60_000),  # big-M rows
        ("wider/spa_p2_n2879_01", 5_000),  # long columns that are no hubs
    ],
)
def test_the_front_comes_within_a_node_budget(shared, name, nodes):
    stem = shared / "instances" / name
    result = pymobb.solve(pymobb.read(stem.with_suffix(".fgt")), threads=1, node_limit=nodes)
    assert result.complete
    assert np.array_equal(result.points, np.loadtxt(stem.with_suffix(".front"), dtype=np.int64))


@pytest.mark.parametrize(
    ("name", "label", "nodes"),
    [
        ("kp_p4_n20_01", "NOB-NVF", 1303),
        ("kp_p4_n20_01", "CB-VF-BF", 639),
        ("kp_p4_n20_01", "FOB-VFD-BBGAP", 479),
        ("kp_p4_n20_01", "BB-E", 69),
        ("cflp_p3_n65_01", "FOB-VF-BF", 701),
        ("cflp_p3_n65_01", "CC", 377),
        ("cflp_p3_n65_01", "BB-E", 435),
        ("cflp_p3_n65_02", "BB-E", 633),
    ],
)
def test_the_papers_methods_keep_their_published_node_counts(shared, name, label, nodes):
    """Degenerate LPs make these counts follow the last bit of each pivot."""
    if platform.machine() != "x86_64" or os.environ.get("PYMOBB_SIMD"):
        pytest.skip("other vector kernels round differently")
    problem = pymobb.read(shared / "instances" / "paper" / f"{name}.fgt")
    assert pymobb.solve(problem, options=pymobb.Options.paper(label)).stats.nodes == nodes
