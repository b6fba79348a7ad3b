"""Check a plain install made without GLPK: run this in a clean venv, outside the checkout."""

import subprocess
import sys
from pathlib import Path

import pymobb

package = Path(pymobb.__file__).parent
assert package.is_relative_to(sys.prefix), f"{package} is not the installed package"
assert (package / "py.typed").exists()
assert (package / "_core.pyi").exists()

problem = pymobb.Problem([[1, 2, 4], [4, 2, 1]], [1, 1, 1], 2)
assert pymobb.solve(problem).points.tolist() == [[3, 6], [5, 5], [6, 3]]

problem.write("model.lp")
command = [Path(sys.executable).with_name("pymobb"), "solve", "model.lp"]
subprocess.run([*command, "-o", "front.csv", "--plot", "front.png"], check=True)
assert len(Path("front.csv").read_text().splitlines()) == 4
assert Path("front.png").read_bytes().startswith(b"\x89PNG")

refusal = subprocess.run([*command, "--lp-solver", "glpk"], capture_output=True, text=True)
assert refusal.returncode == 2, refusal
assert "libglpk-dev" in refusal.stderr, refusal
