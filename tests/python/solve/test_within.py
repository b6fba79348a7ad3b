"""``within=`` and ``Result.within``, against brute force on the model with those rows added."""

import dataclasses
import pickle
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import pymobb
from mixed_checks import as_floats, check
from mixed_models import flows, rivals, schedules, stocks, worst_cases
from mixed_oracle import slices
from oracle import brute_force, fault
from random_models import random_model

KNAPSACK = pymobb.generators.knapsack(25, p=2).replace(objective_names=["z1", "z2"])
ROUTES = pymobb.Problem([[2, 5], [4, 1]], [1, 1], 10, upper=8, integrality=0)


def solve(*problem, **keywords):
    return pymobb.solve(*problem, **{"threads": 1} | keywords)


def with_rows(model, bounds):
    """Add a row for each of the bounds, which go by position."""
    senses = ["<=" if model["objective_sense"][k] == "min" else ">=" for k in bounds]
    return model | {
        "A": [*model["A"], *(model["C"][k] for k in bounds)],
        "b": [*model["b"], *(bound - model["offset"][k] for k, bound in bounds.items())],
        "constraint_sense": [*model["constraint_sense"], *senses],
    }


def named(bounds):
    return {f"z{k + 1}": v if isinstance(v, int) else float(v) for k, v in bounds.items()}


def some(rng, p):
    return rng.sample(range(p), rng.randint(1, p))


def integer_cases(count):
    for seed in range(count):
        rng = random.Random(seed)
        model = random_model(rng, 10)
        if (front := brute_force(model)) and np.abs(np.array(front, float)).max() < 1e13:
            axes = some(rng, len(front[0]))
            bounds = {k: rng.choice(front)[k] + rng.choice([0, 0, 0, 1, -1]) for k in axes}
            yield model, named(bounds), brute_force(with_rows(model, bounds))


def mixed_cases(models, share=0):
    for seed, model in enumerate(models):
        rng = random.Random(seed)
        try:
            whole = solve(**as_floats(model), relative_epsilon=share)
        except ValueError:  # unbounded
            continue
        if len(whole):
            low, high = whole.points.min(axis=0) - 0.3, whole.points.max(axis=0) + 0.3
            axes = some(rng, len(low))
            bounds = {k: Fraction(round(rng.uniform(low[k], high[k]) * 1000), 1000) for k in axes}
            yield whole, named(bounds), with_rows(model, bounds)


def check_part(model, part, parts):
    """Check all but the size of the tolerance, which for a cut goes by the whole front's range."""
    check(model, dataclasses.replace(part, status=pymobb.Status.APPROXIMATE), parts)


def is_covered(part, front):
    signs = np.where(np.array(part.problem.objective_sense) == "min", 1, -1)
    noise = 1e-15 * np.abs(part.points).max(initial=0)
    worse = ((part.points - np.array(point, float)) * signs for point in front)
    return all((each <= part.epsilon + noise).all(axis=1).any() for each in worse)


def test_integer_parts_are_the_fronts_of_the_bounded_models():
    seen = Counter()
    for model, bounds, front in integer_cases(200):
        whole = solve(**model)
        for part in (
            solve(whole.problem, within=bounds),
            solve(whole.problem, within=bounds, start=whole),
            solve(whole.problem, within=bounds, start=whole.solutions, threads=2),
            whole.within(bounds),
        ):
            assert part.complete
            assert part.problem is whole.problem
            assert fault(part, front) is None
        seen[part.status] += 1
    assert min(seen["optimal"], seen["infeasible"]) > 20


def test_the_guarantee_of_a_rough_part_is_true():
    widened = 0
    for model, bounds, front in integer_cases(150):
        for rough in (solve(**model, relative_epsilon=0.3), solve(**model)[::2]):
            part = rough.within(bounds)
            early = solve(rough.problem, within=bounds, start=rough, node_limit=0)
            for each in (part, early):
                assert np.isinf(each.epsilon).all() or is_covered(each, front)
                assert not each.complete or fault(each, front) is None
            assert fault(solve(rough.problem, within=bounds, start=rough), front) is None
            assert fault(solve(rough.problem, start=part), brute_force(model)) is None
            widened += len(part) and (part.epsilon > rough.epsilon).any()
    assert widened > 5


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("digits", [1, 17])
def test_each_point_of_floats_is_within_itself(digits, dtype):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        C, A = (rng.uniform(-1, 3, (k, 9)).round(digits).astype(dtype) for k in (3, 2))
        senses = ["min", "max", "max"]
        whole = solve(C, A, A[:, :4].sum(axis=1), objective_sense=senses, offset=0.7)
        for point, solution in zip(whole.points[::4], whole.solutions[::4], strict=True):
            for bounds in (point, whole.problem.evaluate(solution).point):
                for part in (solve(whole.problem, within=bounds), whole.within(bounds)):
                    assert part.complete
                    np.testing.assert_allclose(part.points, [point], rtol=1e-13)


def test_large_integers_are_told_apart():
    whole = solve([[1, 0], [0, 1]], [1, 1], 3, upper=3, offset=2**60)
    bounds = {"z1": 2**60 + 1}
    for part in (solve(whole.problem, within=bounds), whole.within(bounds)):
        assert part.points.tolist() == whole.points[:2].tolist()


@pytest.mark.parametrize("family", [rivals, flows, schedules, stocks, worst_cases])
def test_mixed_parts_are_the_fronts_of_the_bounded_models(family):
    seen = Counter()
    for whole, bounds, model in mixed_cases(map(family, range(120 if family is rivals else 15))):
        parts, problem = slices(model), whole.problem
        for part in (
            solve(problem, within=bounds),
            solve(problem, within=bounds, start=whole),
            whole.within(bounds),
        ):
            assert part.complete
            assert (part.status == "infeasible") == (not parts)
            if parts:
                check_part(model, part, parts)
        seen["segments" if len(part.segments) else part.status] += 1
    assert seen["segments"] > 15 if family is rivals else seen["optimal"]


@pytest.mark.parametrize("p", [2, 3])
def test_the_guarantee_of_a_rough_mixed_part_is_true(p):
    proven = 0
    models = (rivals(seed, p) for seed in range(100 // (p - 1) ** 2))
    for whole, bounds, model in mixed_cases(models, share=0.1 * (p - 2)):
        rough, parts = whole[np.arange(len(whole)) % 3 != 2], slices(model)
        again = solve(whole.problem, within=bounds, start=rough, relative_epsilon=0.2)
        for part in (rough.within(bounds), again):
            assert not (parts and part.status == "infeasible")
            if len(part):
                check_part(model, part, parts)
                proven += np.isfinite(part.epsilon).all()
    assert proven > 10


@pytest.mark.parametrize("digits", [0, 2])
def test_each_mixed_point_is_within_itself(digits):
    count = 0
    for whole, _, _ in mixed_cases(rivals(seed, digits=digits) for seed in range(80)):
        for point in whole.points[:4]:
            for part in (solve(whole.problem, within=point), whole.within(point)):
                room = 1e-6 * (1 + np.abs(whole.points).max())
                assert len(part)
                assert np.abs(part.points - point).max(axis=1).min() <= room
            count += 1
    assert count > 80


def test_a_segment_is_cut_at_both_bounds():
    part = solve(ROUTES).within({"z1": 38}).within({"z1": 40, "z2": 31})
    assert part.points.tolist() == [[29, 31], [38, 22]]
    np.testing.assert_allclose(part.solutions, [[7, 3], [4, 6]])
    assert (part.segments.tolist(), part.complete) == ([[0, 1]], True)
    assert "part: only the points with z1 <= 38, z2 <= 31" in str(part)


def middle(whole):
    return {"z1": int(np.median(whole.points[:, 0]))}


def test_a_guarantee_goes_to_a_narrower_search_only():
    whole = solve(KNAPSACK)
    part = solve(KNAPSACK, within=middle(whole))
    assert solve(KNAPSACK, within=middle(whole), start=whole, node_limit=0).complete
    assert solve(KNAPSACK, within=part.points[-1], start=part, node_limit=0).complete
    for wider in (None, {"z1": 0}, {"z2": 0}):
        assert solve(KNAPSACK, within=wider, start=part).points.tolist() == whole.points.tolist()


def test_another_within_is_another_checkpoint(tmp_path):
    whole, path = solve(KNAPSACK), tmp_path / "search.ckpt"
    solve(KNAPSACK, within=middle(whole), checkpoint=path, node_limit=2)
    for other in (None, whole.points[0]):
        with pytest.raises(ValueError, match="another problem"):
            solve(KNAPSACK, within=other, checkpoint=path)
    part = solve(KNAPSACK, within=middle(whole), checkpoint=path)
    assert part.points.tolist() == whole.within(middle(whole)).points.tolist()


def test_what_was_asked_for_is_saved(tmp_path):
    part = dataclasses.replace(solve(ROUTES, within={"z2": 30.5}), _spread=3)
    part.save(tmp_path / "part.npz")
    for again in (pymobb.load(tmp_path / "part.npz"), pickle.loads(pickle.dumps(part))):
        assert (again._within, again._spread) == ((None, 30.5), 3)


def test_nothing_within_the_bounds_is_said_so():
    for part in (solve(ROUTES, within=[30, 20]), solve(ROUTES).within([30, 20])):
        assert str(part).startswith("infeasible: no solution lies within the bounds")


@pytest.mark.parametrize(
    ("bounds", "message"),
    [({"cost": 1}, "no objective"), ([1, 2, 3], "one number per"), ([1, np.nan], "NaN")],
)
def test_wrong_bounds(bounds, message):
    with pytest.raises(ValueError, match=message):
        solve(ROUTES, within=bounds)


def test_a_changed_problem_takes_the_solutions_that_still_fit():
    whole = solve(KNAPSACK)
    loads = whole.solutions @ KNAPSACK.A[0]
    tighter = KNAPSACK.replace(b=int(np.median(loads)) - 1)
    early = solve(tighter, start=whole, node_limit=0)
    fitting = whole.points[loads <= tighter.b[0]].tolist()
    assert 0 < len(fitting) < len(whole)
    assert all(point in early.points.tolist() for point in fitting)
    assert solve(tighter, start=whole).points.tolist() == solve(tighter).points.tolist()
    with pytest.raises(ValueError, match="is infeasible"):
        solve(tighter, start=whole.solutions, within=middle(whole))


@pytest.mark.parametrize("change", [{"upper": 7}, {"integrality": 1}, {"b": 11}])
def test_a_changed_mixed_problem_does_too(change):
    changed = ROUTES.replace(**change)
    warm = solve(changed, start=solve(ROUTES).within({"z1": 30}))
    np.testing.assert_allclose(warm.points, solve(changed).points)
