"""A model whose relaxation is so weak that the learner soon joins the tree."""

from itertools import combinations

from sketch import Sketch


def one_machine(rng, jobs=9):
    sketch = Sketch(2)
    lengths = [rng.randint(2, 15) for _ in range(jobs)]
    starts = [sketch.variable(0, sum(lengths), [rng.randint(1, 9), 0]) for _ in lengths]
    lateness = sketch.variable(0, sum(lengths), [0, 1])
    for start in starts:
        sketch.add({start: 1, lateness: -1}, "<=", rng.randint(0, sum(lengths)))
    for i, j in combinations(range(jobs), 2):
        i_first = sketch.variable()
        sketch.implies(i_first, {starts[i]: 1, starts[j]: -1}, -lengths[i])
        sketch.implies(~i_first, {starts[j]: 1, starts[i]: -1}, -lengths[j])
    return sketch.model()
