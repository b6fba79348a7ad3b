"""A file beyond the limits is refused before its model is built."""

import sys

import pytest

from model_files import MPS, constraint, mof, peak_of_refusal, read, vector
from pymobb._problem import inputs

LIMIT, MANY = 1000, 100_000


@pytest.fixture(autouse=True)
def small_limit(monkeypatch):
    for name, module in list(sys.modules.items()):
        if name.startswith("pymobb._io") and getattr(module, "MAX_SIZE", 0) == inputs.MAX_SIZE:
            monkeypatch.setattr(module, "MAX_SIZE", LIMIT)


def each(pattern, count):
    return "".join(map(pattern.format, range(1, count + 1)))


ROWS = {
    "lp": lambda m: "min\nx\nst\n" + each("x >= 1\n", m) + "end",
    "ranges.lp": lambda m: "min\nx\nst\n" + each("0 < x < 1\n", (m + 1) // 2) + "end",
    "indicators.lp": lambda m: "min\nx\nst\n" + each("x = 1 -> x < 0\n", m) + "bin\nx\nend",
    "mps": lambda m: MPS.replace("COLUMNS", each(" L r{}\n", m - 2) + "COLUMNS"),
    "json": lambda m: mof(constraint(vector([], [0] * (m - 2)), "Zeros", dimension=m - 2)),
    "opb": lambda m: "min: 1 x1 ;\n" + each("1 x1 >= 1 ;\n", m),
    "mcnf": lambda m: "o1 1 1 0\n" + each("h 1 0\n", m),
}
VARIABLES = {
    "lp": lambda n: "min\n" + each("+ x{}\n", n) + "end",
    "listed.lp": lambda n: "min\nx1\nbin\n" + each("x{}\n", n) + "end",
    "mps": lambda n: MPS.replace("RHS\n", each(" y{} z1 1\n", n - 3) + "RHS\n"),
    "json": lambda n: mof().replace(
        '"x3"}],', '"x3"}' + each(',{{"name":"y{}"}}', n - 3) + "],", 1
    ),
    "opb": lambda n: "min: " + each("1 x{} ", n) + ";",
    "mcnf": lambda n: "o1 1 1 0\nh " + each("{} ", n) + "0",
}
CASES = [
    pytest.param(extension, write, what, id=f"{what} in {extension}")
    for what, writers in (("constraints", ROWS), ("variables", VARIABLES))
    for extension, write in writers.items()
]


@pytest.mark.parametrize(("extension", "write", "what"), CASES)
def test_the_limit_itself_is_allowed(tmp_path, extension, write, what):
    assert read(tmp_path, extension, write(LIMIT)).A.shape[what == "variables"] == LIMIT
    with pytest.raises(ValueError, match=rf"line \d+: there are more {what} than the limit"):
        read(tmp_path, extension, write(LIMIT + 1))


@pytest.mark.parametrize("extension", ROWS)
def test_too_many_rows_cost_little_more_than_their_text(tmp_path, extension):
    text = ROWS[extension](MANY)
    peak = peak_of_refusal(tmp_path, extension, text, "more constraints than")
    assert peak < 2**22 + 10 * len(text)
