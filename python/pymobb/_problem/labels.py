"""A problem's senses and names, in the forms that messages, results and plots need."""

import numpy as np
from numpy.typing import NDArray

from .problem import Problem


def signs(problem: Problem) -> NDArray[np.int64]:
    """Give the factor, 1 or -1, that turns each objective into one to minimise."""
    return np.where(np.asarray(problem.objective_sense) == "max", -1, 1)


def objective_labels(problem: Problem) -> list[str]:
    """Give each objective's name with its sense, as in ``cost (min)``."""
    pairs = zip(problem.objective_names, problem.objective_sense, strict=True)
    return [f"{name} ({sense})" for name, sense in pairs]


def row_label(problem: Problem, i: int) -> str:
    """Refer to a row in a message: by its position, and by its name if it was given one."""
    name = problem.constraint_names[i]
    return f"row {i} of A" if name == f"c{i + 1}" else f"constraint {name!r} (row {i} of A)"


def column_names(problem: Problem) -> list[str]:
    """Name a table's columns: the objectives, then the variables, marked where a name clashes."""
    objectives = problem.objective_names
    variables = (f"{v} (variable)" if v in objectives else v for v in problem.variable_names)
    return [*objectives, *variables]
