"""MkDocs hooks that make the README the site's front page, and its table of pages the menu."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]


def readme() -> str:
    return (ROOT / "README.md").read_text(encoding="utf-8").replace("](docs/", "](")


def on_config(config: MkDocsConfig) -> None:
    pages = re.findall(r"^\| \[(.+?)\]\((\S+\.md)\)", readme(), re.MULTILINE)
    config.nav = [{"Overview": "index.md"}, *({title: page} for title, page in pages)]


def on_files(files: Files, config: MkDocsConfig) -> None:
    files.append(File.generated(config, "index.md", content=readme()))
    for path in (ROOT / "LICENSE", *ROOT.glob("notebooks/*.ipynb")):
        files.append(
            File.generated(config, path.relative_to(ROOT).as_posix(), abs_src_path=str(path))
        )


def on_page_markdown(markdown: str, **_: object) -> str:
    """In the site, what lies beside docs/ lies beside its pages."""
    return markdown.replace("](../README.md", "](index.md").replace("](../", "](")
