"""The problems that a benchmark runs: the model files under a folder, or generated ones."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path

import numpy as np
import scipy.sparse

import pymobb
from peers.model import Ints, MixedModel, Model
from pymobb import generators

_SUFFIXES = {".fgt", ".lp", ".mop", ".mps"}
_GENERATED: dict[str, Callable[..., pymobb.Problem]] = {
    "ap_p3_n100": partial(generators.assignment, 10, 3),
    "cflp_p3_n65": partial(generators.cflp, 5, 10),
    "kp_p2_n2000": partial(generators.knapsack, 2000, 2),
    "kp_p3_n20": partial(generators.knapsack, 20, 3),
    "kp_p3_n50": partial(generators.knapsack, 50, 3),
    "kp_p3_n200": partial(generators.knapsack, 200, 3),
    "kp_p4_n20": partial(generators.knapsack, 20, 4),
    "uflp_p2_n2730": partial(generators.uflp, 30, 90, 2),
    "uflp_p3_n56": partial(generators.uflp, 7, 7, 3),
}


@dataclass(frozen=True)
class Instance:
    """A problem called ``FOLDER/CLASS_NUMBER``, such as ``paper/kp_p3_n40_01``."""

    name: str
    load: Callable[[], pymobb.Problem]


def _class_of(name: str) -> str:
    """Drop the number from an instance's name."""
    return re.sub(r"_\d+$", "", name)


def select(folder: Path | None, pattern: str) -> Iterator[Instance]:
    """Yield the first instance of each class among those whose name ``pattern`` is found in."""
    if folder is None:
        instances = [
            Instance(f"generated/{name}_01", partial(generate, seed=0))
            for name, generate in _GENERATED.items()
        ]
    else:
        instances = [
            Instance(f"{path.parent.name}/{path.stem}", partial(pymobb.read, path))
            for path in sorted(folder.resolve().rglob("*"))
            if path.suffix in _SUFFIXES
        ]
    wanted = (instance for instance in instances if re.search(pattern, instance.name))
    for _, members in groupby(wanted, key=lambda instance: _class_of(instance.name)):
        yield next(members)


def signs_of(problem: pymobb.Problem) -> Ints:
    """Give 1 for each minimised objective, and -1 for each maximised one."""
    return np.where(np.array(problem.objective_sense) == "min", 1, -1)


def to_model(problem: pymobb.Problem) -> Model:
    """Restate a problem with every objective minimised and no offsets."""
    problem = problem._whole  # with the variables that a reader has added
    if problem.C.dtype.kind != "i" or not problem.integrality.all():
        raise ValueError("the peers need integer variables, and integers in the objectives")
    return _restated(problem)


def to_mixed_model(problem: pymobb.Problem) -> MixedModel:
    """The same for a problem that may have continuous variables."""
    model = _restated(problem._whole)
    fields = vars(model) | {"C": model.C.astype(float)}
    return MixedModel(**fields, is_integer=problem._whole.integrality == 1)


def _restated(problem: pymobb.Problem) -> Model:
    senses, b = np.array(problem.constraint_sense), problem.b.astype(float)
    rows = problem._rows
    A = scipy.sparse.csr_array((rows.data.astype(float), rows.indices, rows.indptr), rows.shape)
    return Model(
        C=signs_of(problem)[:, None] * problem.C,
        row_start=A.indptr,
        row_index=A.indices,
        row_value=A.data,
        row_lower=np.where(senses == "<=", -np.inf, b),
        row_upper=np.where(senses == ">=", np.inf, b),
        lower=problem.lower.astype(float),
        upper=problem.upper.astype(float),
    )
