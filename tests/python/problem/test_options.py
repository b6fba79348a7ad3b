import dataclasses
import pickle
from pathlib import Path

import numpy as np
import pytest

import pymobb
from pymobb import Options, _core
from pymobb._problem.options import SECTIONS

KNAPSACK = pymobb.generators.knapsack(8, 2)


def rules(label):
    options = Options.paper(label)
    assert (options.lower_bound, options.threads, options.coarse_to_fine) == ("complete", 1, False)
    assert options.variable_selection == "most_often_fractional"
    names = ("objective_branching", "probing", "node_selection", "cover_cuts", "enumeration")
    return " ".join(str(getattr(options, name)) for name in names)


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("NOB-NVF", "none none depth False none"),
        ("CC", "full feasibility normalized_weighted_sum True none"),
        ("CB-VF-BF", "cone feasibility breadth False none"),
        ("FOB-VF-BBWSN-CC", "full feasibility normalized_weighted_sum True none"),
        ("fob-vfd-bbgap-ncc-mof-e", "full dominance gap False free_variables"),
        ("BBWS", "full feasibility weighted_sum False none"),
        ("BB", "full dominance normalized_weighted_sum False none"),
        ("BB-E", "full dominance normalized_weighted_sum False free_variables"),
        ("BB-E+CB", "cone dominance normalized_weighted_sum False free_variables"),
    ],
)
def test_paper_labels(label, expected):
    assert rules(label) == expected


@pytest.mark.parametrize(
    ("label", "message"),
    [
        ("FOB-XY", "part 'XY'; join any of BB, NOB"),
        ("", "part ''"),
        ("CB-FOB", "sets objective_branching twice"),
        ("FOB-PS", "branching_priority"),
    ],
)
def test_bad_labels(label, message):
    with pytest.raises(ValueError, match=message):
        Options.paper(label)


def test_options_are_plain_frozen_values():
    options = Options(epsilon=np.array([1, 0.5]), threads=np.int8(2), node_limit=1e6)
    assert repr(options) == "Options(epsilon=(1.0, 0.5), threads=2, node_limit=1000000)"
    assert {options} == {pickle.loads(pickle.dumps(options))}
    with pytest.raises(dataclasses.FrozenInstanceError):
        options.threads = 1


def test_without_is_a_set_of_names():
    options = Options(without=["labelling", "cuts", "labelling"])
    assert repr(options) == "Options(without=('cuts', 'labelling'))"
    assert {options} == {pickle.loads(pickle.dumps(Options(without={"cuts", "labelling"})))}


def test_a_keyword_wins_over_options():
    result = pymobb.solve(KNAPSACK, options=Options.paper("CB-VF"), probing="none")
    assert result.options == Options.paper("CB-NVF") == Options.paper("CB-VF", probing="none")


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"probing": "off"}, ValueError, "probing is 'off'; use one of 'reduced_cost', 'none'"),
        ({"probing": "VF"}, ValueError, "the paper's label; use 'feasibility'"),
        ({"paper": "BB-E"}, TypeError, r"use options=Options\.paper"),
        ({"cover_cuts": "no"}, TypeError, "cover_cuts is 'no'; use True or False"),
        ({"threads": 0}, ValueError, "threads is 0"),
        ({"threads": True}, TypeError, "threads is True"),
        ({"node_limit": 1.5}, ValueError, "node_limit is 1.5"),
        ({"time_limit": -1}, ValueError, "time_limit is -1"),
        ({"time_limit": "60"}, TypeError, "time_limit is '60'"),
        ({"epsilon": [0, np.nan]}, ValueError, r"epsilon\[1\] is nan"),
        ({"epsilon": [1, 2, 3]}, ValueError, "epsilon has length 3"),
        ({"branching_priority": 1}, TypeError, "branching_priority is 1"),
        ({"branching_priority": [1, 2]}, ValueError, "branching_priority has length 2"),
        ({"without": ["cut"]}, ValueError, "without holds 'cut'; use any of 'cuts'"),
        ({"without": "presolve"}, ValueError, "presolve has an option of its own"),
        ({"without": 3}, TypeError, "without is 3; give a list of names"),
        ({"without": "learning", "learning": "only"}, ValueError, "drop one of the two"),
        ({"timelimit": 5}, TypeError, "did you mean 'time_limit'"),
        ({"options": "BB-E"}, TypeError, r"Options\.paper"),
        ({"upper": 2}, TypeError, "upper is given beside a Problem"),
        ({"callback": 3}, TypeError, "callback is 3"),
    ],
)
def test_bad_options_name_the_argument_and_the_mend(keywords, error, message):
    with pytest.raises(error, match=message):
        pymobb.solve(KNAPSACK, **keywords)


def test_asking_for_an_absent_glpk_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(_core, "HAS_GLPK", False)
    with pytest.raises(ValueError, match="libglpk-dev"):
        pymobb.solve(KNAPSACK, lp_solver="glpk")


def table_line(name, spec):
    labels = {value: f" ({label})" for label, value in spec.labels.items()}
    values = spec.choices or (spec.default, not spec.default)[: 1 + (spec.kind == "switch")]
    shown = ", ".join(f"`{value!r}`{labels.get(value, '')}" for value in values)
    if spec.kind == "names":
        shown = f"none, or any of {shown}"
    return f"| `{name}` | {shown} | {spec.help} |".replace("'", '"', 2 * len(spec.choices))


@pytest.mark.parametrize("section", SECTIONS)
def test_the_docs_table_is_the_declaration(section):
    table = "\n".join(table_line(*item) for item in SECTIONS[section].items())
    page = Path(__file__).resolve().parents[3] / "docs" / "options.md"
    assert table in page.read_text(encoding="utf-8"), f"put this in {page}:\n{table}"
