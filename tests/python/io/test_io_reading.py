"""What all formats share: encodings, numbers, detection, limits and damage."""

import bz2
import codecs
import gzip
import lzma
import random
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import pymobb
from model_files import LP, MODEL, TEXTS, constraint, edited, mof, peak_of_refusal, read
from pymobb._io import packing

SAMPLES = Path(__file__).parents[4] / "shared" / "formats"
every_format = pytest.mark.parametrize("extension", TEXTS)

SAVINGS = {
    "plain": lambda text: text,
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "code page": lambda text: text.replace("café", "café… 5 €").encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "dos end": lambda text: text + "\x1a",
    "tabs": lambda text: text.replace(" ", "\t"),
    "blank lines": lambda text: "\n" + text.replace("\n", " \n\t\n"),
    "no last newline": str.rstrip,
    "indented": lambda text: re.sub("(?m)^", "  ", text),
    "not indented": lambda text: re.sub("(?m)^ +", "", text),
    "points": lambda text: re.sub(r"(?<![\w.])(\d)\b", r"\1.0", text),
    "exponents": lambda text: re.sub(r"(?<![\w.])([1-9])\b", r"\g<1>000E-3", text),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


@every_format
@pytest.mark.parametrize("saving", SAVINGS)
def test_how_a_file_was_saved_changes_nothing(tmp_path, extension, saving):
    content = SAVINGS[saving](TEXTS[extension])
    assert read(tmp_path, extension, content) == pymobb.Problem(**MODEL)
    assert read(tmp_path, "txt", content) == pymobb.Problem(**MODEL)


@pytest.mark.parametrize("extension", ["fgt", "lp", "mps"])
@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_keyword_case_changes_nothing(tmp_path, extension, case):
    text = re.sub(r"[A-Za-z']{2,}|(?<= )[NLG](?= )", lambda word: case(word[0]), TEXTS[extension])
    assert read(tmp_path, f"{extension.upper()}", text) == pymobb.Problem(**MODEL)


def test_the_format_argument_wins_over_the_extension(tmp_path):
    with pytest.raises(ValueError, match="line 1"):
        read(tmp_path, "mps", LP)
    assert pymobb.read(tmp_path / "model.mps", format="lp") == pymobb.Problem(**MODEL)
    with pytest.raises(ValueError, match="format is 'xls'; use 'fgt'"):
        pymobb.read(tmp_path / "model.mps", format="xls")


@pytest.mark.parametrize(
    ("word", "value"),
    [
        ("9007199254740993", 2**53 + 1),
        ("1e25", 10**25),
        (".5", 0.5),
        ("5.", 5),
        ("0.1000000000000000000001", Fraction(10**21 + 1, 10**22)),
        ("1.0000000000000001", Fraction(10**16 + 1, 10**16)),
        ("0.333333333333333", 0.333333333333333),
        ("0.3333333333333333", 1 / 3),
        ("0.10000000000000001", 0.1),
        ("1.000000000000000056e-01", 0.1),
    ],
)
def test_numbers_are_exact_unless_they_print_a_double(tmp_path, word, value):
    assert read(tmp_path, "lp", edited("lp", "4 x1", f"{word} x1")).C.tolist()[0][0] == value


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "line 1: the file is empty"),
        (b"\n\nhello", "line 3: this is not how a .fgt, LP, MPS, MathOptFormat, OPB or MCNF file"),
        (b"PK\3\4\0\0", "line 1: this is binary data"),
        (LP.encode("utf-16")[:-1], "line 17: the UTF-16 text is damaged"),
        (gzip.compress(LP.encode())[:-9], "the gzip data is damaged"),
        (lzma.compress(LP.encode())[:-20], "the xz data is damaged"),
        (b"BZh9 is no bzip2", "the bzip2 data is damaged"),
        (LP.replace("x3", "é").encode("cp1252"), "line 4: the name .* save the file as UTF-8"),
        ('{"name": "表示"}'.encode("cp932"), "line 1: invalid JSON .* save the file as UTF-8"),
        (edited("lp", "4 x1", "1e999999999 x1"), "line 4: '1e999999999' is out of range"),
        (edited("lp", "4 x1", "1e-999999999 x1"), "line 4: .* is out of range"),
        (edited("lp", "4 x1", "9" * 5000 + " x1"), r"line 4: '9{57}\.\.\.' is out of range"),
        (edited("lp", "4 x1", "4,5 x1"), "line 4: '4,5' .* write decimals with a point"),
        (edited("fgt", "4 7", "nan 7"), "line 6: 'nan' is not a finite number"),
        (edited("fgt", "4 7", "1_0 7"), "line 6: '1_0' is not a finite number"),
        (edited("fgt", "4 7", "\x1b[2J 7"), r"line 6: '\\x1b\[2J'"),
    ],
    ids=lambda value: value if len(value) < 90 and isinstance(value, str) else "",
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=rf"model\.dat(, |: ){message}"):
        read(tmp_path, "dat", content)


@every_format
def test_a_file_cut_short_is_refused(tmp_path, extension):
    text = TEXTS[extension].rstrip()
    for size in range(0, len(text), len(text) // 70 + 1):
        with pytest.raises(ValueError, match=r", line \d+: "):
            read(tmp_path, extension, text[:size])


@pytest.mark.parametrize("header", ["9999999 9999999 2", "1e15 2 2", "3 1e300 2", "3 2 33"])
def test_an_absurd_header_is_refused_without_allocating(tmp_path, header):
    content = edited("fgt", "3 2 2", header)
    assert peak_of_refusal(tmp_path, "fgt", content, "line 2: the (header|number of)") < 2**22


@pytest.mark.parametrize("module", [gzip, lzma, bz2])
def test_a_bomb_is_not_unpacked_past_the_limit(tmp_path, monkeypatch, module):
    monkeypatch.setattr(packing, "MAX_UNPACKED_BYTES", 2**22)
    bomb = module.compress(b"0 " * 2**19) * 4096
    assert peak_of_refusal(tmp_path, "lp.gz", bomb, "over 4 MiB of text") < 2**25


@every_format
@pytest.mark.filterwarnings(r"ignore:.*, line \d+")
def test_random_damage_is_read_or_refused_by_line(tmp_path, extension):
    rng = random.Random(extension)
    pieces = re.findall(r"\w+|\s+|.", TEXTS[extension])
    spares = [*pieces, *"-+*[]{}:=<>,.\\\"'\n\0", "inf", "-inf", "1e400", "1e-7", "null", "9" * 30]
    outcomes = set()
    for _ in range(400):
        damaged = list(pieces)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(damaged))
            damaged[at : at + rng.choice([0, 1, 1, 5])] = rng.choices(spares, k=rng.randint(0, 2))
        try:
            outcomes.add(type(read(tmp_path, extension, "".join(damaged))).__name__)
        except ValueError as error:
            outcomes.add("refused" if re.search(r", line \d+: \S", str(error)) else str(error))
    assert outcomes == {"Problem", "refused"}


@pytest.mark.parametrize("extension", ["fgt", "lp", "mps"])
def test_a_hundred_thousand_columns(tmp_path, extension):
    """A quadratic reader would need hours."""
    weights = np.arange(100_000) % 97 + 1
    problem = pymobb.Problem(weights, weights % 2, 5)
    problem.write(tmp_path / f"wide.{extension}")
    assert pymobb.read(tmp_path / f"wide.{extension}") == problem


def test_a_hundred_thousand_columns_of_json(tmp_path):
    names = [f"y{j}" for j in range(100_000)]
    text = mof(constraint({"type": "VectorOfVariables", "variables": names}, "ZeroOne"))
    declared = "".join(f',\n{{"name": "{name}"}}' for name in names)
    problem = read(tmp_path, "json", text.replace('"x3"}],', f'"x3"}}{declared}],', 1))
    assert problem.variable_names[3:] == tuple(names)


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="needs the sample files of other programs")
@pytest.mark.parametrize("front", sorted(SAMPLES.glob("*.front")), ids=lambda path: path.stem)
def test_a_sample_gives_its_front(front):
    result = pymobb.solve(pymobb.read(front.with_suffix("")))
    assert result.complete
    assert result.points.tolist() == np.loadtxt(front, ndmin=2).tolist()


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="needs the sample files of other programs")
def test_a_published_file_that_is_one_number_short():
    with pytest.raises(ValueError, match="line 9: expected 80 entries for constraint 1, found 79"):
        pymobb.read(SAMPLES / "refuse_one_weight_short.fgt")
