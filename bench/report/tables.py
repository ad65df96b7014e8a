"""The tables of a series, as text that is in no markup yet. Each column has one unit."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from string import ascii_lowercase
from typing import NamedTuple

from seqopt.bench.report.endings import NO_ANSWER, Row, ending
from seqopt.bench.report.statistics import (
    HOW_MEANS_ARE_TAKEN,
    Point,
    Series,
    size_text,
)
from seqopt.runtime.counts import counted

NOTHING = "–"
AT_THE_FLOOR = "†"
FLOOR_FACTOR = 2  # below this many floors, most of a time is overhead
COLUMN_GAP = 1.75  # in digits, as all widths here
CHARACTER_WIDTHS = dict.fromkeys("fijlrst .,-()", 0.7) | dict.fromkeys("mw@=%&#+×", 1.6)


class Cell(NamedTuple):
    """A cell's text, and the marks that are raised beside it."""

    text: str
    marks: tuple[str, ...] = ()


class Column(NamedTuple):
    name: str
    unit: str
    cells: list[Cell]

    @property
    def formulation(self) -> str:
        """For a method on a back end, the heading that it shares with the other back ends."""
        return self.name.rpartition("@")[0]

    @property
    def short_name(self) -> str:
        return self.name.removeprefix(f"{self.formulation}@") if self.formulation else self.name

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


class Table(NamedTuple):
    """The first column names the rows. `notes` explains the cells' marks."""

    caption: str
    columns: list[Column]
    notes: dict[str, str]

    @property
    def rows(self) -> list[tuple[Cell, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    @property
    def used_notes(self) -> dict[str, str]:
        used = {mark for cells in self.rows for cell in cells for mark in cell.marks}
        return {mark: note for mark, note in self.notes.items() if mark in used}

    def parts(self, most_width: float, most_rows: int) -> Iterator["Table"]:
        """The table in parts that each fit a page. Each has the first column."""
        first, *others = self.columns
        blocks = [[first]]
        for _, under in by_formulation(others):
            # The back ends of a formulation stay together, unless they are too wide for that.
            is_narrow = width([first, *under]) <= most_width
            for piece in [under] if is_narrow else [[column] for column in under]:
                if len(blocks[-1]) > 1 and width(blocks[-1] + piece) > most_width:
                    blocks.append([first])
                blocks[-1] += piece
        for block in blocks:
            for start in range(0, len(first.cells), most_rows):
                columns = [c._replace(cells=c.cells[start : start + most_rows]) for c in block]
                yield self._replace(columns=columns)


def by_formulation(columns: list[Column]) -> list[tuple[str, list[Column]]]:
    return [(name, list(run)) for name, run in groupby(columns, lambda column: column.formulation)]


def width(columns: list[Column]) -> float:
    """About how many digits would be as wide as these columns."""
    return sum(
        max(_text_width(name) + COLUMN_GAP, sum(map(_column_width, under)))
        for name, under in by_formulation(columns)
    )


def _column_width(column: Column) -> float:
    texts = [column.short_name, *(cell.text + ",".join(cell.marks) for cell in column.cells)]
    return max(map(_text_width, texts)) + COLUMN_GAP


def _text_width(text: str) -> float:
    return sum(1.5 if c.isupper() else CHARACTER_WIDTHS.get(c, 1.05) for c in text)


def times_table(series: Series) -> Table:
    """A row for each size, and a column of median times for each method."""
    points = [point for by_size in series.points.values() for point in by_size.values()]
    unit, scale = _unit([point.seconds for point in points])
    sizes = Column(series.size_name, "", [Cell(size_text(size)) for size in series.sizes])
    columns = [
        Column(method, unit, _time_cells(series, method, scale)) for method in series.by_method
    ]
    notes = _causes(series)
    notes[AT_THE_FLOOR] = f"Mostly overhead: less than {FLOOR_FACTOR} times the timing floor."
    return Table(_times_caption(series, points), [sizes, *columns], notes)


def _time_cells(series: Series, method: str, scale: float) -> list[Cell]:
    points = [series.points[method].get(size) for size in series.sizes]
    numbers = _aligned(
        [None if p is None or p.seconds is None else p.seconds * scale for p in points]
    )
    return [
        Cell(NOTHING) if point is None else _time_cell(series, point, number)
        for point, number in zip(points, numbers, strict=True)
    ]


def _time_cell(series: Series, point: Point, number: str) -> Cell:
    marks = _cause_marks(series, point.rows)
    if point.is_partly_solved:
        marks.insert(0, f"{point.solved}/{len(point.rows)}")
    if point.seconds is None:
        return Cell(point.ending, tuple(marks))
    if point.seconds < FLOOR_FACTOR * series.floors.get(point.rows[0]["size"], 0):
        marks.append(AT_THE_FLOOR)
    return Cell(number if point.ending == "solved" else f"({number})", tuple(marks))


def _times_caption(series: Series, points: list[Point]) -> str:
    fewest, *more = sorted({len(point.rows) for point in points})
    runs = f"{fewest} to {more[-1]} runs" if more else counted(fewest, "run")
    sentences = [
        f"Time to prove the answer, by {series.size_name}. {series.description}",
        f"Each time is the median of {runs}." if more or fewest > 1 else "",
        series.limits,
        f"The timing floor is {series.floor_text}." if series.floors else "",
    ]
    if any(point.ending == "unproved" for point in points):
        sentences.append("A time in brackets is that of runs that ended without a proof.")
    if any(point.is_partly_solved for point in points):
        sentences.append("A raised fraction says how many runs were solved, if not all.")
    if len(points) < len(series.sizes) * len(series.by_method):
        sentences.append("A dash marks what was not run.")
    return " ".join(filter(None, sentences))


def summary_table(series: Series) -> Table:
    """A row for each method, the best first. Columns with nothing to say are left out."""
    standings = series.standings
    means = [s.mean_seconds if s.solved else None for s in standings]
    unit, scale = _unit(means)
    fastest = max(standings[0].mean_seconds, 1e-9)
    texts = {
        ("mean time", unit): _aligned([mean and mean * scale for mean in means]),
        ("× best", ""): _aligned([mean and mean / fastest for mean in means]),
        ("proves to", ""): [size_text(s.proves_to) for s in standings],
        ("LP gap", "%"): _percentages([s.lp_gap for s in standings]),
        ("nodes", ""): [NOTHING if s.nodes is None else f"{s.nodes:,.0f}" for s in standings],
    }
    columns = [
        Column("method", "", [Cell(s.method) for s in standings]),
        Column("solved", "", [Cell(f"{s.solved}/{len(s.rows)}") for s in standings]),
        *(
            Column(how, "", [_count_cell(series, s.rows, how) for s in standings])
            for how in NO_ANSWER
        ),
        *(Column(*heading, list(map(Cell, cells))) for heading, cells in texts.items()),
    ]
    kept = [column for column in columns if any(cell.text != NOTHING for cell in column.cells)]
    caption = (
        f"All runs, by method. {series.description} {series.limits} {HOW_MEANS_ARE_TAKEN} "
        f"A method proves to the largest {series.size_name} up to which it solved every run."
    )
    return Table(caption, kept, _causes(series))


def _count_cell(series: Series, rows: list[Row], how: str) -> Cell:
    ended = [row for row in rows if ending(row) == how]
    return Cell(f"{len(ended):,}", tuple(_cause_marks(series, ended))) if ended else Cell(NOTHING)


def _causes(series: Series) -> dict[str, str]:
    return {_letter(number): trouble.sentence for number, trouble in enumerate(series.troubles)}


def _cause_marks(series: Series, rows: list[Row]) -> list[str]:
    """The letters of the notes on these runs."""
    keys = {row["key"] for row in rows if ending(row) in NO_ANSWER}
    return [_letter(n) for n, trouble in enumerate(series.troubles) if keys & trouble.keys]


def _letter(number: int) -> str:
    """a to z, and then aa, bb and so on."""
    rounds, place = divmod(number, len(ascii_lowercase))
    return ascii_lowercase[place] * (rounds + 1)


def _unit(seconds: Sequence[float | None]) -> tuple[str, float]:
    """One unit for all these times, and how many of it make a second."""
    known = [value for value in seconds if value is not None]
    return ("ms", 1e3) if known and min(known) < 0.01 and max(known) < 10 else ("s", 1.0)


def _aligned(numbers: Sequence[float | None]) -> list[str]:
    """The numbers with equally many decimals: enough for two digits of the smallest."""
    least = min(filter(None, numbers), default=1)
    decimals = max(0, 1 - math.floor(math.log10(least)))
    return [NOTHING if number is None else f"{number:,.{decimals}f}" for number in numbers]


def _percentages(fractions: list[float | None]) -> list[str]:
    return [NOTHING if fraction is None else f"{100 * fraction:.1f}" for fraction in fractions]
