"""What is read all at once means what it would mean if it were read one word at a time."""

import math
import random
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from model_files import read
from pymobb._io.lp import bounds, plain, tokens
from pymobb._io.numerals import number
from pymobb._io.words import Words


def random_numeral(rng):
    if rng.random() < 0.3:
        digits = "".join(rng.choices("0001234555789", k=rng.randint(1, 21)))
        point = rng.randint(0, len(digits))
        exponent = rng.choice(["", f"e{rng.randint(-45, 20)}"])
        return f"{rng.choice('-+ ')}{digits[:point]}.{digits[point:]}{exponent}"
    numerator, denominator = (rng.randint(1, 10 ** rng.randint(1, 8)) for _ in range(2))
    value = numerator / rng.choice([denominator, denominator, 1024, 1000])
    return f"{value:.{rng.randint(11, 20)}{rng.choice('efg')}}"


def test_the_tokeniser_reads_a_numeral_as_python_does_or_not_at_all():
    rng = random.Random(0)
    words = Words.split(" ".join(random_numeral(rng) for _ in range(20_000)))
    assert 0.1 < np.isnan(words.values).mean() < 0.5
    for code, word in enumerate(words.vocabulary):
        if (value := words.plain_number(code)) is not None:
            assert (value, type(value)) == (expected := number(word, 1), type(expected)), word


@pytest.mark.parametrize("digits", [4, 15, 16, 17])
def test_the_tokeniser_reads_what_solvers_print(digits):
    values = np.random.default_rng(digits).uniform(-100, 100, 1000)
    words = Words.split(" ".join(f"{value:.{digits}g}" for value in values))
    assert np.isnan(words.values).sum() < 10


@given(st.text(st.sampled_from("ab1é\udc80 \n\t\x1c\x85\xa0\u2028\u3000") | st.characters()))
def test_words_are_split_as_python_splits_them(text):
    words = Words.split(text, first_line=3)
    places = np.arange(len(words.codes))
    expected = [(i, word) for i, line in enumerate(text.split("\n"), 3) for word in line.split()]
    assert list(zip(words.lines(places), words.at(places), strict=True)) == expected


def random_lp(rng):
    def pick(*choices):
        return rng.choice(choices)

    def name():
        return f"x{rng.randrange(8)}"

    def value():
        return pick("", "", "-", "- ", "+") + pick("2", "0", "0.1", "0.30000000000000004", "1e20")

    def total():
        terms = [
            pick("+ ", "- ", "-", "+")
            + pick("", "3 ", "0.1 ", "0.2 ")
            + name()
            + pick("", "", "\n")
            for _ in range(rng.randint(1, 5))
        ]
        terms += pick([], [], [], [], ["+ 7"], ["- - 2 x1"], ["+ 2 * x3"])
        return " ".join(rng.sample(terms, len(terms))).removeprefix("+")

    def row():
        opening = pick("", "", "", "", "-3 <= ", "b = 1 -> 0 x1 + ")
        relation = "<=" if opening else pick("<=", ">", "=", "=>")
        body = "b" if "->" in opening else total()
        return f"{pick('', f'r{rng.randrange(99)}: ')}{opening}{body} {relation} {value()}"

    def bound():
        forms = ("{x} free", "{x} <= 9", "{x} >= -2", "-inf <= {x}", "-1 <= {x} < 4", "{x} = 0.5")
        return pick(*forms, *forms, "3 >= {x}").format(x=name())

    rows, limits = ("\n".join(line() for _ in range(6)) for line in (row, bound))
    return f"min\n a: {total()}\n b: {total()}\nst\n{rows}\nbounds\n{limits}\nbin\n b\nend"


def test_plain_lp_statements_are_read_as_the_cursor_reads_them(tmp_path, monkeypatch, recwarn):
    def outcomes():
        for seed in range(100):
            recwarn.clear()
            problem = read(tmp_path, "lp", random_lp(random.Random(seed)))
            yield problem, problem.constraint_names, [str(each.message) for each in recwarn]

    warnings.simplefilter("always")
    monkeypatch.setattr(tokens, "_LONG", 0)
    at_once = list(outcomes())
    monkeypatch.setattr(tokens, "_LONG", math.inf)
    monkeypatch.setattr(plain.PlainRows, "take_from", lambda self, start: start)
    monkeypatch.setattr(bounds, "_plain", lambda *_: None)
    assert list(outcomes()) == at_once
