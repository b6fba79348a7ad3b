"""What the objectives want of some loose variables."""

from .forms import Terms, proportion
from .mixed import Mixed


def aims(model: Mixed, columns: list[int]) -> dict[int, Terms]:
    """Map each objective that counts any of the variables to its terms in them."""
    forms = ({j: costs[j] for j in columns if j in costs} for costs in model.costs)
    return {k: form for k, form in enumerate(forms) if form}


def rivals(forms: dict[int, Terms]) -> tuple[int, int] | None:
    """Find two objectives whose terms are not positive multiples of one another."""
    first = next(iter(forms), 0)
    others = (k for k, form in forms.items() if (proportion(form, forms[first]) or 0) <= 0)
    return next(((first, k) for k in others), None)


def common_aim(model: Mixed, columns: list[int]) -> Terms | None:
    """Find the one form that all objectives want low, if there is one. It may be empty."""
    forms = aims(model, columns)
    return None if rivals(forms) else next(iter(forms.values()), {})
