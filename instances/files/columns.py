"""Finding a table's header, and the columns that hold the data."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from seqopt.instances.files.source import Source
from seqopt.instances.files.tables import MAYBE_HEADER, SUFFIXES, Row, is_number
from seqopt.instances.files.text import TextFile
from seqopt.runtime.errors import InputError

INDEX = r"|unnamed0|index|idx|id|row|rowid|rownames?|no|nr|n|edge|edgeid|eid|key|level0"
MOST_TITLE_ROWS = 10  # a round choice: titles are short, and a later match is more likely data
# Given a row's simplified fields, the data's columns if it is a header that names them.
Finder = Callable[[list[str]], list[int] | None]


class Table(NamedTuple):
    """A table's rows, and a heading for each column if it has a header."""

    header: list[str] | None
    rows: list[Row]

    def column(self, place: int) -> list[str]:
        return [fields[place] for _, fields in self.rows if place < len(fields)]

    @property
    def width(self) -> int:
        return max((len(fields) for _, fields in self.rows), default=0)

    def heading(self, place: int) -> str:
        return cell(self.header or [], place) or str(place + 1)


def cell(fields: list[str], place: int) -> str:
    """The field at this place, or "" past the row's end."""
    return fields[place] if place < len(fields) else ""


def simplified(header: Sequence[str]) -> list[str]:
    """Headings in lower case, with only their letters and digits."""
    return [re.sub(r"[\W_]", "", heading.lower()) for heading in header]


def is_index(heading: str) -> bool:
    return bool(re.fullmatch(INDEX, simplified([heading])[0]))


def find_table(file: TextFile, lines: list[Row], source: Source, find: Finder, width: int) -> Table:
    """The rows below the header, if there is one. `width` columns of data are wanted."""
    if source.format == "no-header" or not lines:
        return Table(None, lines)
    wanted = {name for name in simplified(requested_columns(source)) if not name.isdecimal()}
    for place, (_, fields) in enumerate(lines[:MOST_TITLE_ROWS]):
        headings = simplified(fields)
        is_header = wanted <= set(headings) if wanted else find(headings)
        if is_header:
            if place:
                file.warn(lines[0][0], "skipped the rows above the header")
            return _with_header(file, lines[place], lines[place + 1 :], source)
    if source.format == "header" or _has_header(file, lines, width):
        return _with_header(file, lines[0], lines[1:], source)
    return Table(None, lines)


def named_columns(file: TextFile, table: Table, source: Source) -> list[int] | None:
    """The columns that `--columns` names, by heading or by number from 1."""
    if not (asked := requested_columns(source)):
        return None
    headings, places = simplified(table.header or ()), []
    for name in asked:
        if name.isdecimal() and 1 <= int(name[:9]) <= table.width:
            places.append(int(name) - 1)
        elif headings.count(key := simplified([name])[0]) == 1:
            places.append(headings.index(key))
        else:
            there = ", ".join(map(table.heading, range(min(table.width, 20))))
            raise InputError(f"{file.name} has no one column {name!r}; its columns are {there}")
    if len(set(places)) < len(places):
        raise InputError("--columns names a column twice")
    return places


def picked(file: TextFile, table: Table, places: list[int], count: int) -> list[Row]:
    """The rows cut down to these columns, which must not be empty."""
    if len(places) != count:
        raise InputError(f"--columns takes {count} columns here, not {len(places)}")
    found = []
    for number, fields in table.rows:
        for place in places:
            if not cell(fields, place):
                raise file.error(number, f"nothing in the column {table.heading(place)}")
        found.append((number, [fields[place] for place in places]))
    return found


def ambiguous_columns(file: TextFile, table: Table, *readings: list[int]) -> InputError:
    """The error for data that could be in any of these columns."""
    number, first = table.rows[0]
    choices = (
        f"--columns {','.join(str(p + 1) for p in places)} "
        f"({' '.join(first[p][:20] for p in places if p < len(first))})"
        for places in readings
    )
    return file.error(number, f"this can be read in two ways; use {' or '.join(choices)}")


def requested_columns(source: Source) -> list[str]:
    given = source.columns or ()
    return [str(name).strip() for name in (given.split(",") if isinstance(given, str) else given)]


def _has_header(file: TextFile, lines: list[Row], width: int) -> bool:
    """Whether the first row is a header, as words above numbers are. Warns if unsure."""
    if len(lines) < 2:
        return False
    (number, first), *others = lines
    is_indexed = (
        len(first) > width and is_index(first[0]) and all(is_number(f[0]) for _, f in others)
    )
    if is_indexed or is_made_up(first, len(others[0][1]), width):
        return True
    for column, heading in enumerate(first):
        below = Table(None, others).column(column)
        is_decisive = column >= width or not any(map(is_number, first))
        if is_decisive and below and all(map(is_number, below)) and not is_number(heading):
            return True
    names = {name for _, fields in others for name in fields[:width]}
    if first == list(map(str, range(width))) and not any(map(is_number, names)):
        return True  # pandas' numbered columns, above names
    is_numbered = first == list(map(str, range(len(first))))
    if file.suffix in SUFFIXES and (names.isdisjoint(first[:width]) or is_numbered):
        file.warn(number, MAYBE_HEADER)
    return False


def is_made_up(header: list[str], row_width: int, least: int = 1) -> bool:
    """Whether these are the headings that pandas or R gives to unnamed columns, with an index."""
    has_index = header[:1] == [""]
    names = header[1:] if has_index else header
    in_r = any(names == [f"{letter}{k + 1}" for k in range(len(names))] for letter in "VX")
    in_pandas = has_index and names == list(map(str, range(len(names))))
    return len(names) >= least and (in_r or in_pandas) and row_width <= len(names) + 1


def _with_header(file: TextFile, header: Row, rows: list[Row], source: Source) -> Table:
    """The table, with the heading that R and pandas omit above row names."""
    table = Table(header[1], rows)
    firsts, width = table.column(0), len(header[1])
    if firsts and re.fullmatch("(grand)?totals?|sum", last := simplified(firsts[-1:])[0]):
        file.warn(rows[-1][0], f"read as data; if it is a row of totals ({last}), remove it")
    if table.width != width + 1 or len(set(firsts)) < len(firsts):
        return table
    is_quoted = any(line.lstrip().startswith('"') for n, line in file.lines() if n == rows[0][0])
    counts_up = any(firsts == [str(k + start) for k in range(len(rows))] for start in (0, 1))
    ends_in_names = not all(map(is_number, table.column(width)))
    if is_quoted or (ends_in_names and all(map(is_number, firsts))):
        return Table(["", *header[1]], rows)
    if counts_up and len(rows) > 1 and not source.columns:
        raise ambiguous_columns(file, table, list(range(width)), list(range(1, width + 1)))
    return table
