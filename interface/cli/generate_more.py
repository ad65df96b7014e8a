"""`generate --hard-for` and `generate --count`."""

import csv
import io
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from seqopt.cli.options import option
from seqopt.cli.terminal import remark
from seqopt.cli.writing import ModelStyle, deliver_instance
from seqopt.instances.values.output import format_suffix, make_folder, write_text
from seqopt.runtime.errors import InputError

if TYPE_CHECKING:
    from seqopt.bench.calibration import Timing
    from seqopt.instances.core.instance import Instance

ANSWERS, KEYED_FOLDER = "answers.tsv", "answers"
GUESSABLE_SEEDS = 2**40
DEFAULT_SECONDS = 10.0
YES_OR_NO = {"optimal": "yes", "feasible": "yes", "infeasible": "no"}


def _hard(*names: str, help: str, metavar: str) -> Any:
    return option(*names, help=help, metavar=metavar, panel="Hardness to order")


@dataclass
class Hardness:
    hard_for: Annotated[
        str | None, _hard(help="Search for parameters that are hard for this.", metavar="METHOD")
    ] = None
    command: Annotated[
        str | None, _hard(help="Or for this program, such as 'cadical {cnf}'.", metavar="TEXT")
    ] = None
    seconds: Annotated[
        float | None, _hard(help="How long it should take; 10 by default.", metavar="S")
    ] = None
    threads: Annotated[int, _hard(help="For that method.", metavar="N")] = 1

    def parameters(
        self, family: str, fixed: dict[str, Any], seed: int, formulation: str | None
    ) -> dict[str, Any]:
        """The parameters that the search finds; or, without a search, those that were given."""
        from seqopt.bench.calibration import NEAR, calibrate
        from seqopt.hardness.generate import FAMILIES
        from seqopt.solvers.own.outside import register_command

        if self.hard_for is None and self.command is None:
            if self.seconds is not None:
                raise InputError("--seconds goes with --hard-for or --command")
            return fixed
        method, seconds = self.hard_for or "command", self.seconds or DEFAULT_SECONDS
        if self.command is not None:
            problem = fixed.get("to") or FAMILIES[family].problem
            register_command(problem, method, self.command, formulation=formulation)
        found = calibrate(family, method, seconds, threads=self.threads, progress=_show, **fixed)
        times = [t for t in found.timings if t.parameters == found.parameters]
        remark(
            f"on other seeds: {', '.join(map(_took, times))}; the median is {found.seconds:.3g} s"
        )
        if not 1 / NEAR**2 <= found.seconds / seconds <= NEAR**2:
            remark(f"warning: no size came nearer to {seconds:g} s")
        remark(
            f"the same anywhere: seqopt generate {family} {_flags(found.parameters)} --seed {seed}"
        )
        return dict(found.parameters)


def _show(timing: "Timing") -> None:
    if timing.seconds >= 0.1:
        remark(f"{_flags(timing.parameters)} --seed {timing.seed}: {_took(timing)}")


def _took(timing: "Timing") -> str:
    return f"{'' if timing.finished else 'over '}{timing.seconds:.3g} s"


def _flags(parameters: dict[str, Any]) -> str:
    from seqopt.instances.values.option import flag_for

    return " ".join(f"{flag_for(name)} {shlex.quote(str(v))}" for name, v in parameters.items())


@dataclass
class Batch:
    count: Annotated[
        int | None,
        option(help="Write so many, yes and no, into the folder -o.", metavar="N", panel="Many"),
    ] = None
    suffixes: Annotated[
        list[str] | None,
        option("--as", help="Beside the JSON; repeat it.", metavar="cnf|lp|...", panel="Many"),
    ] = None

    def write(
        self,
        family: str,
        make: Callable[[str, int], "Instance"],
        seed: int,
        folder: Path,
        style: ModelStyle,
        formulation: str | None,
    ) -> None:
        """Half are of the family's twin, in an order that gives no answer away."""
        from seqopt.hardness.generate import FAMILIES
        from seqopt.instances.values.stream import Stream
        from seqopt.runtime.arguments import whole_number

        count = whole_number("--count", self.count, 1, 1_000_000)
        suffixes = self._checked_suffixes(folder)
        if folder.is_dir() and any(folder.iterdir()):
            raise InputError(f"{folder} is not empty; name a new folder")
        pair, stream = [family, FAMILIES[family].twin or family], Stream(seed)
        rows = [("instance", "answer", "objective", "family", "seed")]
        for number, member in enumerate(stream.shuffled((pair * count)[:count])):
            # Drawn, so that the sets of two neighbouring seeds share no instance.
            instance = make(member, own_seed := stream.below(2**53))
            make_folder(folder)
            stem = f"{instance.problem}-{number + 1:0{len(str(count))}}"
            deliver_instance(instance, folder / f"{stem}.json", ModelStyle(blind=style.blind))
            for suffix in suffixes:
                deliver_instance(instance, folder / f"{stem}{suffix}", style, formulation)
            if style.blind:
                make_folder(folder / KEYED_FOLDER)
                instance.save(folder / KEYED_FOLDER / f"{stem}.json")
            rows.append((stem, *_answer(instance), member, str(own_seed)))
            # After each instance, so that Ctrl-C leaves none without its answer.
            csv.writer(table := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(rows)
            write_text(folder / ANSWERS, table.getvalue())
        remark(f"wrote {folder / ANSWERS}")
        if style.blind:
            remark(f"keep that and {folder / KEYED_FOLDER}/ to yourself: they have the answers")
        if style.blind and seed < GUESSABLE_SEEDS:
            remark("whoever guesses the seed can make them too; use a secret one of 15 digits")

    def _checked_suffixes(self, folder: Path) -> list[str]:
        from seqopt.instances.core.writing import MODEL_SUFFIXES, means_json

        names = [name for given in self.suffixes or () for name in given.split(",")]
        suffixes = [f".{name.strip().lstrip('.')}" for name in names if name != "json"]
        for suffix in suffixes:
            if means_json(format_suffix(f"instance{suffix}")):
                known = ", ".join(sorted(name[1:] for name in MODEL_SUFFIXES))
                raise InputError(f"--as {suffix[1:]}: no such format; the models are {known}")
        if folder.suffix in MODEL_SUFFIXES:
            raise InputError(f"with --count, -o names a folder; add --as {folder.suffix[1:]}")
        return suffixes


def _answer(instance: "Instance") -> tuple[str, str]:
    """Yes or no where that is the question; otherwise what the objective is."""
    from seqopt.solvers.exchange.export import is_yes_or_no

    if (known := instance.known) is None:
        return "not known", ""
    answer = YES_OR_NO[known.status] if is_yes_or_no(instance) else known.status
    return answer, "" if known.objective is None else str(known.objective)
