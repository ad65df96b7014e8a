"""Cutting a benchmark's rows into series, so that each sweep of a parameter is one.

Groups with the same name share it in the store. They are told apart when it is read, by the
parameter that each varies and by the settings that its instances record.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from seqopt.bench.report.statistics import Row, Series, grouped
from seqopt.instances.core.result import Trace

EXTENT = "size"  # the `size_name` of a group that varies no number


class Settings(NamedTuple):
    """The parameters of an instance's family, and the options of its problem."""

    parameters: dict[str, Any]
    options: dict[str, Any]

    @classmethod
    def of(cls, instance_text: str) -> "Settings":
        source = fields = json.loads(instance_text)
        while "origin" not in source and "reduced_from" in source:
            source = source["reduced_from"]["instance"]
        options = {name: fields[name] for name in fields if name not in ("format", "problem")}
        return cls(_scalars(source.get("origin", {}).get("parameters", {})), _scalars(options))

    @property
    def both(self) -> dict[str, Any]:
        return self.parameters | self.options


def _scalars(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if isinstance(value, str | int | float)}


def series_of(
    rows: list[Row], instances: Mapping[str, str], traces: Mapping[str, Trace]
) -> list[Series]:
    """The rows' series. Each row gets the name of the series that it is in."""
    settings = {digest: Settings.of(instances[digest]) for digest in grouped(rows, "digest")}
    methods = tuple(grouped(rows, "method"))
    found = []
    for shared_name, together in grouped(rows, "series").items():
        for name, sweep in _sweeps(shared_name, together, settings):
            for row in sweep:
                row["series"] = name
            fixed = {k: v for k, v in _fixed(sweep, settings).items() if f", {k} = " not in name}
            found.append(Series(name, sweep, traces, fixed, methods))
    return found


def _sweeps(
    name: str, rows: list[Row], settings: dict[str, Settings]
) -> Iterator[tuple[str, list[Row]]]:
    """Each sweep among the rows, with a name of its own."""
    _join_single_sizes(rows, settings)
    by_size_name = grouped(rows, "size_name")
    for size_name, along in by_size_name.items():
        sweep = f"{name}, {size_name} sweep" if len(by_size_name) > 1 else name
        yield from _apart_by_settings(sweep, along, settings)


def _join_single_sizes(rows: list[Row], settings: dict[str, Settings]) -> None:
    """A group with one size, such as one more length for the fast methods, extends its sweep."""
    swept = [name for name in grouped(rows, "size_name") if name != EXTENT]
    for row in grouped(rows, "size_name").get(EXTENT, []):
        parameters = settings[row["digest"]].parameters
        row["size_name"] = next((n for n in swept if parameters.get(n) == row["size"]), EXTENT)


def _apart_by_settings(
    name: str, rows: list[Row], settings: dict[str, Settings]
) -> Iterator[tuple[str, list[Row]]]:
    """Sweeps of one parameter, told apart by what else they hold fixed."""
    used = [settings[digest] for digest in grouped(rows, "digest")]
    for setting in dict.fromkeys(key for one in used for key in one.both):
        parts = defaultdict(list)
        for row in rows:
            parts[settings[row["digest"]].both.get(setting)].append(row)
        if len(parts) == 1 or _is_in_the_grid(setting, rows):
            continue
        # A family may derive an option from the size, so only its parameters count as held fixed.
        is_parameter = all(setting in one.parameters for one in used)
        if _share_a_point(list(parts.values())) or (
            is_parameter and any(map(_is_a_sweep, parts.values()))
        ):
            for value, part in parts.items():
                held = f"no {setting}" if value is None else f"{setting} = {value}"
                yield from _apart_by_settings(f"{name}, {held}", part, settings)
            return
    yield name, rows


def _is_in_the_grid(setting: str, rows: list[Row]) -> bool:
    """Whether a group itself varies the setting, as its size or in the names of its series."""
    return setting == rows[0]["size_name"] or all(f", {setting} = " in r["instance"] for r in rows)


def _share_a_point(parts: list[list[Row]]) -> bool:
    """Whether two parts have an instance of the same name and size, as no single sweep has."""
    points = [{(row["instance"], row["size"]) for row in part} for part in parts]
    return len(set().union(*points)) < sum(map(len, points))


def _is_a_sweep(rows: list[Row]) -> bool:
    return rows[0]["size_name"] != EXTENT and len(grouped(rows, "size")) > 1


def _fixed(rows: list[Row], settings: dict[str, Settings]) -> dict[str, Any]:
    """The settings that all the rows' instances share."""
    first, *others = (settings[digest].both for digest in grouped(rows, "digest"))
    return {
        name: value
        for name, value in first.items()
        if name != rows[0]["size_name"] and all(other.get(name) == value for other in others)
    }
