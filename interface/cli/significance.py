"""`seqopt significance`."""

import textwrap
from pathlib import Path
from typing import Annotated

from seqopt.cli import options as shared
from seqopt.cli.options import option
from seqopt.cli.outputs import Answer, then_writing
from seqopt.cli.sequence_input import SequenceFiles, sequences_in
from seqopt.cli.terminal import showing_progress
from seqopt.runtime.errors import InputError


def significance(
    reading: shared.Reading,
    answer: Answer,
    files: SequenceFiles = None,
    shuffles: Annotated[int, option(help="Number of shuffled pairs.", metavar="N")] = 999,
    plot: Annotated[Path | None, option(help="Draw it into this .png, .svg or .pdf file.")] = None,
    seed: shared.Seed = 0,
    threads: shared.Threads = None,
) -> None:
    """Test whether two sequences' LCS is longer than shuffled copies give."""
    from seqopt import api
    from seqopt.instances.files.pictures import picture_format

    answer.prepare(files or (), plot)
    if plot:
        picture_format(plot)
    answer.opens_with(reading)
    strings = sequences_in(files, reading).strings
    if len(strings) != 2:
        raise InputError(
            f"significance takes two sequences, not {len(strings)}; choose with --records"
        )
    with showing_progress("shuffles"):
        found = api.significance(*strings, shuffles=shuffles, seed=seed, threads=threads)
    least = " (the least that so many shuffles can show)" * (found.p_value == 1 / (shuffles + 1))
    lines = [
        f"length       {found.length}",
        f"normalised   {found.normalised:.4f} (over the mean length)",
        f"shuffled     {found.expected:.4f} ± {found.deviation:.4f} (mean and deviation)",
        f"p-value      {found.p_value:.3g}{least}",
        "",
        textwrap.fill(found.meaning, 80),
    ]
    with then_writing(lambda: plot and api.plot_significance(found, plot)):
        answer.give(found.to_json, lambda: print(*lines, sep="\n"))
