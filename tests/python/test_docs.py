"""Each page's Python samples run, in order and in one namespace, and its links lead somewhere."""

import re
import runpy
import textwrap
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import pymobb

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SAMPLE = re.compile(r"^( *)```python\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
CODE = re.compile(r"```.*?```|`[^`]*`", re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#]+)[^)]*\)")
LABEL = re.compile(r"`([A-Z]+(?:[-+][A-Z]+)*)`")


def read(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.filterwarnings("ignore:.*non-interactive")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in read(page)], ids=lambda page: page.name
)
def test_samples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    text, namespace = read(page), {"__name__": "__main__"}
    samples = list(SAMPLE.finditer(text))
    assert len(samples) == text.count("```python")
    try:
        for sample in samples:
            # The blank lines make a traceback give the line in the page.
            source = "\n" * text.count("\n", 0, sample.start(2)) + textwrap.dedent(sample[2])
            exec(compile(source, page, "exec"), namespace)
    finally:
        plt.close("all")


def test_links_lead_to_files():
    links = [
        page.parent / link for page in PAGES for link in LINK.findall(CODE.sub("", read(page)))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []


def test_each_label_on_the_papers_page_is_accepted():
    labels = set(LABEL.findall(read(ROOT / "docs/paper.md"))) - {"FOLDER"}
    assert {"NOB-NVF", "BBGAP", "BB-E"} <= labels
    for label in sorted(labels):
        pymobb.Options.paper(label)


@pytest.mark.skipif(not (ROOT / ".ci").exists(), reason="an sdist has no .ci")
@pytest.mark.parametrize(
    ("path", "include", "fault"),
    [
        ("lp/new.hpp", '"model/model.hpp"', None),
        ("lp/new.hpp", "<sys/types.h>", None),
        ("lp/new.hpp", '"run/search.hpp"', "run/ is not below lp/"),
        ("lp/new.hpp", "<run/search.hpp>", "run/ is not below lp/"),
        ("lp/new.hpp", '"../run/search.hpp"', "does not start at a declared folder"),
        ("lp/new.hpp", '"front/front.hpp"', "front/ is not below lp/"),
        ("new/new.hpp", "<vector>", "new/ is not declared"),
    ],
)
def test_the_map_holds_the_engines_layers(path, include, fault, tmp_path):
    layers = runpy.run_path(str(ROOT / ".ci/layers.py"))
    (tmp_path / path).parent.mkdir()
    (tmp_path / path).write_text(f"#include {include}\n")
    faults = layers["faults"](tmp_path, layers["depths"](read(ROOT / "docs/contributing.md")))
    assert [fault in each for each in faults] == ([True] if fault else [])


def test_the_readme_lists_every_page():
    linked = {ROOT / link for link in LINK.findall(read(ROOT / "README.md"))}
    assert set(PAGES[1:]) - linked == set()
