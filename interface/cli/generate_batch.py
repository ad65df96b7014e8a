"""`generate --count`: a folder of instances, with a table of their answers."""

import csv
import io
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from seqopt.cli.options import option
from seqopt.cli.terminal import remark
from seqopt.cli.writing import ModelStyle, deliver_instance
from seqopt.instances.values.output import format_suffix, make_folder, write_text
from seqopt.runtime.errors import InputError

if TYPE_CHECKING:
    from seqopt.instances.core.instance import Instance

ANSWERS, KEYED_FOLDER = "answers.tsv", "answers"
GUESSABLE_SEEDS = 2**40  # below this round number, someone could try every seed
YES_OR_NO = {"optimal": "yes", "feasible": "yes", "infeasible": "no"}


@dataclass
class Batch:
    """The options that ask for many instances."""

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
        """Write the instances. Half are of the family's twin, which has the opposite answer."""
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
    """The table's answer and objective: yes or no where that is the question, else the status."""
    from seqopt.solvers.exchange.export import is_yes_or_no

    if (known := instance.known) is None:
        return "not known", ""
    answer = YES_OR_NO[known.status] if is_yes_or_no(instance) else known.status
    return answer, "" if known.objective is None else str(known.objective)
