"""Public instances with structure that can stall a search, read from beside the project."""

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
