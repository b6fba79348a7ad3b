import itertools

import pytest

import pymobb
from oracle import brute_force, fault
from pymobb import generators

SMALL = {
    "knapsack": {"n": 12, "p": 3},
    "assignment": {"n": 4, "p": 2},
    "uflp": {"facilities": 3, "customers": 4, "p": 3},
    "cflp": {"facilities": 2, "customers": 4},
}


@pytest.mark.parametrize("name", generators.__all__)
def test_the_seed_decides_the_problem(name):
    generate = getattr(generators, name)
    assert generate() == generate(seed=0) != generate(seed=1)


@pytest.mark.parametrize("name", generators.__all__)
def test_each_family_solves_to_its_front(name):
    problem = getattr(generators, name)(**SMALL[name], seed=3)
    names = ("C", "A", "b", "objective_sense", "constraint_sense")
    front = brute_force({name: getattr(problem, name) for name in names})
    assert len(front) > 1
    assert fault(pymobb.solve(problem), front) is None


def test_sizes_are_those_of_the_paper():
    assert generators.uflp(7).A.shape == (56, 56)
    assert generators.cflp(10).A.shape == (230, 230)
    assert generators.uflp(30, 90, p=2).A.shape == (2790, 2730)


def test_assignments_are_permutations():
    for x in pymobb.solve(generators.assignment(4)).solutions:
        assert tuple(x.reshape(4, 4).nonzero()[1]) in itertools.permutations(range(4))


def test_customers_go_only_to_open_facilities_with_room():
    problem = generators.cflp(2, 14)
    demand, capacity = problem.C[2, 30:], problem.C[1, 28:30] * 5 // 2
    for x in pymobb.solve(problem).solutions:
        serve, opened, served = x[:28].reshape(14, 2), x[28:30], x[30:]
        assert (serve.sum(axis=1) == served).all()
        assert (demand @ serve <= capacity * opened).all()


def test_a_bad_size_is_named():
    with pytest.raises(ValueError, match="customers is 0"):
        generators.uflp(3, 0)
