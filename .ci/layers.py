"""Hold cpp/ to its map in docs/contributing.md: a folder includes only those in lower rows."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parents[1]
MAP = "docs/contributing.md"
INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)')


def depths(page: str) -> dict[str, int]:
    """Give the row of each folder, as `lp/`, and of each loose file in the table of cpp/."""
    rows = page.split("| `cpp/` |")[1].split("\n\n")[0].splitlines()[2:]
    return {
        name: depth
        for depth, row in enumerate(rows)
        for name in re.findall(r"`(.+?)`", row.split("|")[1])
    }


def layer_of(path: str) -> str:
    return "".join(path.partition("/")[:2])


def faults(folder: Path, depth: dict[str, int]) -> Iterator[str]:
    for path in sorted(folder.rglob("*.[ch]*")):
        name = path.relative_to(folder).as_posix()
        own = layer_of(name)
        if own not in depth:
            yield f"cpp/{name}: {own} is not declared in {MAP}"
            continue
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            if not (include := INCLUDE.match(line)):
                continue
            used = layer_of(include[2])
            if include[1] == '"' and (used not in depth or ".." in include[2]):
                yield f"cpp/{name}:{number}: {include[2]} does not start at a declared folder"
            elif used in depth and used != own and depth[used] <= depth[own]:
                yield f"cpp/{name}:{number}: {used} is not below {own} in {MAP}"


def main() -> None:
    depth = depths((ROOT / MAP).read_text(encoding="utf-8"))
    found = [
        f"{MAP}: there is no cpp/{name}" for name in depth if not (ROOT / "cpp" / name).exists()
    ]
    found += faults(ROOT / "cpp", depth)
    if found:
        sys.exit("\n".join(found))
    print(f"The {len(depth)} parts of cpp/ keep to their layers.")


if __name__ == "__main__":
    main()
