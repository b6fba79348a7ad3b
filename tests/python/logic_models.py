"""Seeded random models of logic, as people write it: what presolve and learning are for."""

import itertools

from sketch import Sketch


def formula(rng, p, bits):
    """Draw rows of logic over at most ``2**bits`` assignments. Most such models are feasible."""
    return _Formula(rng, p, bits).sketch


def column_costs(rng, p):
    """Give a function that draws the costs of a column: often none, or all of one sign."""
    largest = rng.choice([1, 3, 3, 20, 1000, 10**9])
    divisors = [rng.choice([1, 1, 1, 2, 6]) for _ in range(p)]
    free, one_sided = rng.choice([0, 0.15, 0.4]), rng.choice([0, 0, 0.3, 0.7])

    def draw():
        if rng.random() < free:
            return [0] * p
        signs = [rng.choice([1, -1])] * p
        if rng.random() >= one_sided:
            signs[rng.randrange(p)] *= -1
        sizes = [divisor * rng.randint(rng.random() < 0.7, largest) for divisor in divisors]
        return [sign * size for sign, size in zip(signs, sizes, strict=True)]

    return draw


class _Formula:
    """Rows are drawn around one planted assignment, which all but a few of them allow."""

    def __init__(self, rng, p, bits):
        self.rng, self.sketch, self.room = rng, Sketch(p), 2**bits
        self.costs, self.planted = column_costs(rng, p), []
        for _ in range(max(2, round(bits * rng.uniform(0.4, 0.8)))):
            self.binary(rng.randint(0, 1))
        self.integers = []
        for _ in range(rng.choice([0, 0, 1 + bits // 8, 2 + bits // 8])):
            lower, width = rng.choice([0, 0, rng.randint(-5, 5)]), rng.choice([2, 3, 3, 7, 12])
            if self.fits(width):
                value = lower + rng.randint(0, width)
                self.integers.append(self.variable(lower, lower + width, value))
        kinds = rng.sample(self.KINDS, rng.choice([1, 2, 3, 5, len(self.KINDS)]))
        for _ in range(rng.randint(1 + bits // 4, bits * 3 // 4 + 1)):
            rng.choice(kinds)(self)
        while self.fits(1) and rng.random() < 0.4:
            self.equal_column()

    def fits(self, width):
        return self.room > width

    def variable(self, lower, upper, value, costs=None):
        self.room //= upper - lower + 1
        self.planted.append(value)
        return self.sketch.variable(lower, upper, costs or self.costs())

    def binary(self, value, costs=None):
        return self.variable(0, 1, int(value), costs)

    def holds(self, literal):
        return self.planted[literal] == 1 if literal >= 0 else self.planted[~literal] == 0

    def literals(self, size, true=None):
        """Draw literals of different binaries, of which nearly always the first ``true`` hold."""
        binaries = [j for j in self.sketch.columns if self.sketch.is_binary(j)]
        chosen = self.rng.sample(binaries, min(size, len(binaries)))
        if true is None or self.rng.random() * self.sketch.columns.stop < 0.3:
            return [self.rng.choice([j, ~j]) for j in chosen]
        return [j if self.holds(j) == (i < true) else ~j for i, j in enumerate(chosen)]

    def sum(self, size, values=(1, 1, 1, -1, -1, 2, -3, 7)):
        """Draw terms, with their planted value. They favour the general integers."""
        columns = [*self.sketch.columns, *self.integers * 3]
        terms = {j: self.rng.choice(values) for j in self.rng.choices(columns, k=size)}
        return terms, sum(a * self.planted[j] for j, a in terms.items())

    def spare(self):
        return self.rng.choice([0, 0, 1, 100, 10**6, 10**12])

    def clause(self):
        size = self.rng.choice([2, 3, 3, 4])
        self.sketch.clause(*self.literals(size, true=self.rng.randint(1, size)))

    def implications(self):
        chain = self.literals(self.rng.randint(2, 4), true=self.rng.randint(0, 4))
        for consequence, cause in itertools.pairwise(chain):
            self.sketch.count([cause, ~consequence], "<=", 1)

    def equivalence(self):
        ring = self.literals(self.rng.randint(2, 3), true=3)
        if self.rng.random() < 0.3:
            self.sketch.count([ring[0], ~ring[1]], "==", 1)
            return
        for cause, consequence in itertools.pairwise([*ring, ring[0]]):
            self.sketch.clause(~cause, consequence)

    def exclusions(self):
        rivals = self.literals(self.rng.randint(3, 5), true=self.rng.randint(0, 1))
        for pair in itertools.combinations(rivals, 2):
            if self.rng.random() < 0.9:
                self.sketch.count(pair, "<=", 1)

    def cardinality(self):
        side = self.rng.choice([1, 1, 1, 2])
        literals = self.literals(self.rng.randint(3, 5), true=side)
        self.sketch.count(literals, self.rng.choice(["<=", "==", ">="]), side)

    def parity(self):
        literals = self.literals(3, true=1)
        for flips in itertools.product([False, True], repeat=len(literals)):
            if sum(flips) % 2 == 0:
                self.sketch.clause(*(~j if f else j for j, f in zip(literals, flips, strict=True)))

    def gate(self):
        """An AND of literals or, with its output negated, an OR. It may hold one way only."""
        if not self.fits(1):
            return
        rng, inputs = self.rng, self.literals(self.rng.randint(2, 3))
        is_or, value = rng.random() < 0.5, all(map(self.holds, inputs))
        output = self.binary(value != is_or, rng.choice([None, [0] * self.sketch.p]))
        output = ~output if is_or else output
        if rng.random() < 0.8:
            self.sketch.clause(output, *(~j for j in inputs))
        if rng.random() < 0.3:
            self.sketch.count([*[output] * len(inputs), *(~j for j in inputs)], "<=", len(inputs))
        elif rng.random() < 0.8:
            for j in inputs:
                self.sketch.clause(~output, j)

    def twins(self):
        """Two variables that the same literals call for."""
        causes = self.literals(2)
        for _ in range(2):
            if self.fits(1):
                needed = self.binary(1, [abs(cost) for cost in self.costs()])
                for cause in causes:
                    self.sketch.clause(~cause, needed)

    def switch(self):
        (literal,), (terms, value) = self.literals(1), self.sum(self.rng.randint(1, 3))
        most = value if self.holds(literal) else self.rng.randint(*self.sketch.span(terms))
        self.sketch.implies(literal, terms, most, self.spare())

    def disjunction(self):
        """A sum is at most one number, or at least a greater one."""
        terms, value = self.sum(2, (1, -1))
        (below,) = [self.binary(1, [0] * self.sketch.p)] if self.fits(1) else self.literals(1, 1)
        most = value + self.rng.randint(0, 1)
        least = most + self.rng.randint(1, 3)
        self.sketch.implies(below, terms, most, self.spare())
        self.sketch.implies(~below, {j: -a for j, a in terms.items()}, -least, self.spare())

    def total(self):
        """A variable that a row defines or bounds. Its own bounds may cut."""
        terms, value = self.sum(self.rng.randint(1, 4), (1, 1, 1, -1, 2))
        least, most = self.sketch.span(terms)
        upper = self.rng.choice([most, most + 1, self.rng.randint(value, most)])
        if self.fits(upper - least):
            j = self.variable(least, upper, value)
            self.integers.append(j)
            self.sketch.add({**terms, j: -1}, self.rng.choice(["==", "==", "<=", ">="]), 0)

    def budget(self):
        terms, value = self.sum(len(self.planted), range(1, self.rng.choice([2, 10, 1000])))
        self.sketch.add(terms, self.rng.choice(["<=", ">="]), value)

    def repeated_row(self):
        """A multiple of a row, maybe looser or longer, so that the first dominates it."""
        if not self.sketch.rows:
            return
        terms, _, side = self.rng.choice(self.rng.choice(self.sketch.rows).halves())
        extra = self.sum(self.rng.randint(0, 2), (1, -1))[0]
        side += self.sketch.span(extra)[1] + self.rng.choice([0, 0, 1])
        self.sketch.add([*terms.items(), *extra.items()], "<=", side)
        self.sketch.rows[-1] = self.sketch.rows[-1].times(self.rng.choice([1, -1, 3]))

    def equal_column(self):
        """A column like another in each row, and most often in each objective."""
        sketch, j = self.sketch, self.rng.choice(self.sketch.columns)
        other = self.binary(0, sketch.costs[j] if self.rng.random() < 0.8 else None)
        for row in sketch.rows:
            if j in row.terms:
                row.terms[other] = row.terms[j]

    KINDS = (
        *(clause, clause, implications, equivalence, exclusions, cardinality, parity, gate, gate),
        *(twins, switch, disjunction, total, budget, repeated_row),
    )


def schedule(rng, p, bits):
    """Order jobs on one machine by big Ms. The objectives weigh their starts."""
    jobs = max(
        j for j in range(1, 7) if j == 1 or (j + 1) ** j * 2 ** (j * (j - 1) // 2) <= 2**bits
    )
    latest = min(int(2 ** ((bits - jobs * (jobs - 1) // 2) / jobs)) - 1, 5 * jobs)
    sketch, costs = Sketch(p), column_costs(rng, p)
    lengths = {
        sketch.variable(0, latest, costs()): rng.randint(1, 1 + latest // jobs) for _ in range(jobs)
    }
    spare = rng.choice([0, 1000, 10**9])
    for first, second in itertools.combinations(lengths, 2):
        is_before = sketch.variable()
        sketch.implies(is_before, {first: 1, second: -1}, -lengths[first], spare)
        sketch.implies(~is_before, {second: 1, first: -1}, -lengths[second], spare)
    return sketch
