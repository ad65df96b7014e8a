"""`seqopt gamma`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seqopt.cli import options as shared
from seqopt.cli.options import option
from seqopt.cli.terminal import INTERRUPTED, print_json, working
from seqopt.instances.errors import InputError, Interrupted, InvalidSolutionError

if TYPE_CHECKING:
    from seqopt.analysis.gamma.bound import GammaBound

LONG, ESTIMATE = "Long runs", "Estimate"
LP_TOLERANCE = 1e-5


def gamma(
    alphabet: Annotated[int, option(help="Number of symbols.", metavar="N")] = 2,
    strings: Annotated[int, option(help="Number of strings.", metavar="N")] = 2,
    window: Annotated[int | None, option(help="Symbols of look-ahead.", metavar="N")] = None,
    threads: shared.Threads = None,
    certificate: Annotated[Path | None, option(help="Write the proof to this file.")] = None,
    verify: Annotated[Path | None, option(help="Only check this certificate.")] = None,
    cross_check: Annotated[
        bool, option("--cross-check", help="Compare with a linear program.")
    ] = False,
    memory: Annotated[
        str | None, option(help="Use the disk past this, such as 2GB.", metavar="SIZE", panel=LONG)
    ] = None,
    scratch: Annotated[
        Path | None, option(help="The folder for that.", metavar="DIR", panel=LONG)
    ] = None,
    checkpoint: Annotated[
        Path | None, option(help="Save to and resume from this file.", panel=LONG)
    ] = None,
    estimate: Annotated[
        bool, option("--estimate", help="Estimate by Monte Carlo.", panel=ESTIMATE)
    ] = False,
    length: Annotated[
        int, option(help="Length of the strings.", metavar="N", panel=ESTIMATE)
    ] = 100_000,
    trials: Annotated[int, option(help="Number of pairs.", metavar="N", panel=ESTIMATE)] = 30,
    seed: shared.Seed = 0,
    as_json: shared.Json = False,
) -> None:
    """Prove a lower bound on a Chvátal-Sankoff constant, or estimate it."""
    from seqopt import api
    from seqopt.solvers.gamma_lp import gamma_by_lp

    if [window is not None, verify is not None, estimate].count(True) != 1:
        raise InputError("give one of --window N (a proved bound), --estimate, or --verify FILE")
    if window is None and (certificate or cross_check or memory or scratch or checkpoint):
        raise InputError(
            "--certificate, --cross-check and the options for long runs go with --window"
        )
    if verify:
        _print(api.verify_gamma(verify), as_json, {})
        return
    if window is None:
        if strings != 2:
            raise InputError("the estimate is for two strings")
        with working():
            found = api.estimate_gamma(
                alphabet, length=length, trials=trials, seed=seed, threads=threads
            )
        low, high = found.interval
        interval = f"95% interval {low:.4f} to {high:.4f}"
        text = f"γ({alphabet}, 2) ≈ {found.estimate:.4f}, {interval} (not proved)"
        print_json(found.to_json()) if as_json else print(text)
        return
    optima = (
        gamma_by_lp(alphabet, strings, window)
        if cross_check and min(alphabet, strings, window + 1) > 1
        else {}
    )
    try:
        with working() as show:

            def progress(sweep: Any) -> None:
                if show:
                    low, high = float(sweep.low), min(float(sweep.high), 1)
                    show(f"window {sweep.window}: {low:.7f} of at most {high:.7f}")

            bound = api.gamma_bound(
                alphabet,
                strings,
                window,
                threads=threads,
                memory=memory,
                scratch=scratch,
                checkpoint=checkpoint,
                certificate=certificate,
                progress=progress,
            )
    except Interrupted as interruption:
        if interruption.result:
            _print(interruption.result, as_json, {})
        raise typer.Exit(INTERRUPTED) from None
    _print(bound, as_json, optima)
    for backend, optimum in optima.items():
        if abs(optimum - bound.lower_bound) > LP_TOLERANCE:
            raise InvalidSolutionError(f"the linear program on {backend} disagrees: {optimum}")


def _print(bound: "GammaBound", as_json: bool, optima: dict[str, float]) -> None:
    if as_json:
        print_json(json.dumps(bound.model_dump() | ({"linear_program": optima} if optima else {})))
        return
    print(f"γ({bound.alphabet}, {bound.strings}) ≥ {bound.lower_bound:.6f}")
    how = (
        f"{bound.sweeps:,} sweeps, {bound.seconds:.1f} s"
        if bound.sweeps
        else "the certificate is valid"
    )
    print(f"window {bound.window}, {bound.states:,} states, {how}")
    for backend, optimum in optima.items():
        print(f"linear program on {backend}: {optimum:.7f}")
