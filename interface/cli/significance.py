"""`seqopt significance`."""

import textwrap
from pathlib import Path
from typing import Annotated

from seqopt.cli import options as shared
from seqopt.cli.options import SequenceFiles, option, sequences_in
from seqopt.cli.outputs import OutputOptions, then_plotting
from seqopt.cli.terminal import showing_progress
from seqopt.runtime.errors import InputError


def significance(
    reading: shared.InputOptions,
    answer: OutputOptions,
    files: SequenceFiles = None,
    shuffles: Annotated[int, option(help="Number of shuffled pairs.", metavar="N")] = 999,
    plot: Annotated[Path | None, option(help="Draw it into this .png, .svg or .pdf file.")] = None,
    seed: shared.Seed = 0,
    threads: shared.Threads = None,
) -> None:
    """Test whether two sequences' LCS is longer than shuffled copies give."""
    from seqopt import api

    answer.prepare(files or (), plot=plot, reading=reading)
    strings = sequences_in(files, reading).strings
    if len(strings) != 2:
        raise InputError(
            f"significance takes two sequences, not {len(strings)}; choose with --records"
        )
    with showing_progress("shuffles"):
        found = api.significance(*strings, shuffles=shuffles, seed=seed, threads=threads)
    is_least = found.p_value == 1 / (shuffles + 1)
    least = " (the least that so many shuffles can show)" if is_least else ""
    lines = [
        f"length       {found.length}",
        f"normalised   {found.normalised:.4f} (over the mean length)",
        f"shuffled     {found.expected:.4f} ± {found.deviation:.4f} (mean and deviation)",
        f"p-value      {found.p_value:.3g}{least}",
        "",
        textwrap.fill(found.meaning, 80),
    ]
    with then_plotting(api.plot_significance, found, plot):
        answer.give(found.to_json, lambda: print(*lines, sep="\n"))
