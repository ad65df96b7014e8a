"""Graphs in the LAD format: the number of vertices, and then each one's degree and neighbours."""

import re
from itertools import islice
from typing import NamedTuple

from seqopt.instances.files.graphs.graph import Graph, warn_of_directions
from seqopt.instances.files.graphs.matrix import one_way_arc
from seqopt.instances.files.text import TextFile

NUMBERS = r"\s*[0-9]{1,18}(\s+[0-9]{1,18})*"
VERTEX_NAMES = r"\s*\d+=\S.*"  # the Glasgow solver allows these after the graph


class Layout(NamedTuple):
    """Where a line has the degree, and how many numbers it has for each neighbour."""

    degree_at: int
    step: int

    def fits(self, row: list[int]) -> bool:
        after = len(row) - self.degree_at - 1
        return after >= 0 and after == self.step * row[self.degree_at]

    def neighbours(self, row: list[int]) -> list[int]:
        return row[self.degree_at + 1 :: self.step]


PLAIN = Layout(0, 1)
LAYOUTS = (PLAIN, Layout(1, 1), Layout(1, 2))  # with labels on the vertices, and on the edges too


def looks_like_lad(file: TextFile) -> bool:
    """Whether the first line is one number, and the next ones state their own lengths."""
    lines = [line for _, line in islice(file.lines(), 50)]
    if len(lines) < 3 or not all(re.fullmatch(NUMBERS, line) for line in lines):
        return False
    first, *rows = (list(map(int, line.split())) for line in lines)
    # Shorter rows could be edges that happen to share an end.
    layouts = [layout for layout in LAYOUTS if max(map(len, rows)) > layout.degree_at + 2]
    if first == [len(rows)]:
        layouts.append(PLAIN)
    return len(first) == 1 and any(all(map(layout.fits, rows)) for layout in layouts)


def read_lad(file: TextFile) -> Graph:
    rows = _rows(file)
    layout = max(LAYOUTS, key=lambda layout: sum(map(layout.fits, rows.values())))
    arcs: set[tuple[int, int]] = set()
    for vertex, (number, row) in enumerate(rows.items()):
        if not layout.fits(row):
            raise file.error(number, "expected a degree and that many neighbours, as in a LAD file")
        if max(neighbours := layout.neighbours(row), default=0) >= len(rows):
            raise file.error(number, f"in a LAD file, a neighbour is one of 0 to {len(rows) - 1}")
        arcs.update((vertex, neighbour) for neighbour in neighbours)
    if layout != PLAIN:
        file.warn(None, "the labels in the LAD file are not used")
    if one_way_arc(arcs):
        warn_of_directions(file)
    return Graph(list(range(len(rows))), sorted({(min(arc), max(arc)) for arc in arcs}))


def _rows(file: TextFile) -> dict[int, list[int]]:
    """The numbers on each vertex's line, by the number of that line."""
    rows = {}
    for number, line in file.lines():
        if re.fullmatch(NUMBERS, line):
            rows[number] = list(map(int, line.split()))
        elif not re.fullmatch(VERTEX_NAMES, line):
            raise file.error(number, "expected whole numbers, as in a LAD file")
    first = min(rows, default=1)
    if len(counts := rows.pop(first, [])) != 1:
        raise file.error(first, "expected the number of vertices alone, as in a LAD file")
    if counts[0] != len(rows):
        raise file.error(first, f"declares {counts[0]} vertices, but the LAD file has {len(rows)}")
    return rows
