"""Text that is safe to put in a CSV file which a spreadsheet may open."""

_FORMULA_STARTS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")  # the last four are full-width forms


def inert(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula.

    Text that starts with an apostrophe gets one too, so different names stay different.
    """
    risky = text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("'", "\t", "\r", "\n"))
    return f"'{text}" if risky else text
