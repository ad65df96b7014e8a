"""How runs ended, in the words that tables and charts use, and why some gave no answer."""

import re
import textwrap
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from seqopt.bench.job import FAILED
from seqopt.runtime.counts import counted

Row = dict[str, Any]
NO_ANSWER = ("wrong", "failed", "skipped")  # the endings that have a cause, the gravest first
LONGEST_CAUSE = 160  # characters, under a table or a chart; the report has the whole message


def ending(row: Row) -> str:
    """One of "solved", "unproved", "time-out" and NO_ANSWER."""
    if row["outcome"] in ("invalid", "refuted"):
        return "wrong"
    return "failed" if row["outcome"] in FAILED else row["outcome"]


def commonest_miss(rows: list[Row]) -> str:
    """The commonest ending other than "solved". In a tie it is the graver one."""
    counts = Counter(map(ending, rows))
    return max([*NO_ANSWER, "time-out", "unproved"], key=lambda name: counts[name])


def cause(row: Row) -> str:
    message = " ".join(row["message"].removeprefix(f"{row['method']}: ").split())
    if row["outcome"] == "out-of-memory":
        return f"out of memory ({message})" if message else "out of memory"
    return message or "no cause was recorded"


def by_cause(rows: list[Row]) -> dict[str, list[Row]]:
    """The runs by their cause, the commonest first."""
    found = defaultdict(list)
    for row in rows:
        found[cause(row)].append(row)
    return dict(sorted(found.items(), key=lambda item: -len(item[1])))


@dataclass(frozen=True)
class Trouble:
    """Runs that gave no answer, ended in the same way, and mostly have the same cause."""

    ending: str
    rows: list[Row]

    @cached_property
    def keys(self) -> set[str]:
        return {row["key"] for row in self.rows}

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(row["method"] for row in self.rows))

    @property
    def causes(self) -> dict[str, list[Row]]:
        return by_cause(self.rows)

    @property
    def sentence(self) -> str:
        first, *others = self.causes
        if len(first) > LONGEST_CAUSE:
            first = textwrap.wrap(first, LONGEST_CAUSE)[0] + " ..."
        more = f" (and {counted(len(others), 'other message')})" if others else ""
        who, *rest = self.methods
        if rest:
            who += f" and {rest[0] if len(rest) == 1 else counted(len(rest), 'other method')}"
        be = "" if self.ending == "failed" else "were " if rest else "was "
        return f"{who} {be}{self.ending} in {counted(len(self.rows), 'run')}: {first}{more}"


def troubles(rows: list[Row]) -> list[Trouble]:
    """What went wrong in these runs, the gravest first. Methods that fare alike share an entry."""
    by_kind = defaultdict(list)
    for row in rows:
        if ending(row) in NO_ANSWER:
            # Messages that differ only in numbers, or after the error's name, are of one kind.
            kind = re.sub(r"[\d,.]+", "", cause(row).partition(":")[0])
            by_kind[ending(row), row["method"], kind].append(row)
    alike: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for (how, *_), runs in by_kind.items():
        alike[how, next(iter(by_cause(runs)))] += runs
    found = [Trouble(how, runs) for (how, _), runs in alike.items()]
    return sorted(found, key=lambda trouble: NO_ANSWER.index(trouble.ending))
