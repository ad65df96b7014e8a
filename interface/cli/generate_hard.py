"""`generate --hard-for`: searching for parameters at which a method takes a given time."""

import shlex
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from seqopt.cli.options import option
from seqopt.cli.terminal import remark
from seqopt.runtime.errors import InputError

if TYPE_CHECKING:
    from seqopt.bench.calibration import Timing

DEFAULT_SECONDS = 10.0
_hard = partial(option, panel="Hardness to order")


@dataclass
class Hardness:
    """The options that say for which method, and how hard, an instance should be."""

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
