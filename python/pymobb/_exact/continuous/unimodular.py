"""A test that proves the usual network matrices totally unimodular. It may fail to prove others.

It undoes steps that keep that property: transposing, adding a line with one entry, and pivoting.
What is left must have two entries in each column, and be the incidence matrix of a directed graph
once some rows are negated.
"""

from collections import defaultdict

from pymobb._base.clock import Clock

_Lines = dict[int, dict[int, int]]


def is_unimodular(rows: list[dict[int, int]], clock: Clock) -> bool:
    """Try to prove it of a matrix whose rows map columns to 1 or -1."""
    by_row = dict(enumerate(rows))
    return _is_network(by_row, clock) or _is_network(_transposed(by_row), clock)


def _is_network(given: _Lines, clock: Clock) -> bool:
    rows = {i: dict(row) for i, row in given.items()}
    columns = _transposed(rows)
    _strip(rows, columns)
    if _is_incidence(rows, columns):
        return True
    _split_nodes(rows, columns, clock)
    _strip(rows, columns)
    return _is_incidence(rows, columns)


def _transposed(lines: _Lines) -> _Lines:
    crossing: _Lines = defaultdict(dict)
    for i, line in lines.items():
        for j, sign in line.items():
            crossing[j][i] = sign
    return dict(crossing)


def _strip(rows: _Lines, columns: _Lines) -> None:
    """Remove rows and columns with one entry or none, for as long as there are any."""
    queue = [(rows, columns, i) for i in rows] + [(columns, rows, j) for j in columns]
    while queue:
        lines, crossing, i = queue.pop()
        if i in lines and len(lines[i]) <= 1:
            for j in lines.pop(i):
                del crossing[j][i]
                queue.append((crossing, lines, j))


def _split_nodes(rows: _Lines, columns: _Lines, clock: Clock) -> None:
    """Where a row recurs within others, as a depot's intake does in its balance, name its sum.

    The sum is a new column, on which one pivot gives the old matrix back.
    """
    total = max(columns)
    for i in sorted(rows, key=lambda i: len(rows[i])):
        clock.check()
        if len(row := rows[i]) < 2:
            continue
        first, second, *_ = sorted(row, key=lambda j: len(columns[j]))
        hosts = {}
        for host in sorted((columns[first].keys() & columns[second].keys()) - {i}):
            factor = rows[host][first] * row[first]
            if all(rows[host].get(j) == factor * sign for j, sign in row.items()):
                hosts[host] = factor
        if hosts:
            total += 1
            for host, factor in hosts.items():
                for j in row:
                    del rows[host][j], columns[j][host]
                rows[host][total] = factor
            row[total] = -1
            columns[total] = hosts | {i: -1}


def _is_incidence(rows: _Lines, columns: _Lines) -> bool:
    if any(len(column) > 2 for column in columns.values()):
        return False
    flips: dict[int, int] = {}
    for root in rows:
        reached = [] if root in flips else [root]
        flips.setdefault(root, 1)
        for i in reached:  # grows as it goes
            for j, sign in rows[i].items():
                for other in columns[j].keys() - {i}:
                    flip = -flips[i] * sign * columns[j][other]
                    if other not in flips:
                        reached.append(other)
                    if flips.setdefault(other, flip) != flip:
                        return False
    return True
