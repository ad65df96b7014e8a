"""`seqopt significance`."""

from typing import Annotated

from seqopt.cli import options as shared
from seqopt.cli.groups import with_groups
from seqopt.cli.options import option
from seqopt.cli.terminal import counting, print_json
from seqopt.instances.errors import InputError


@with_groups
def significance(
    reading: shared.Reading,
    files: shared.SequenceFiles = None,
    shuffles: Annotated[int, option(help="Number of shuffled pairs.", metavar="N")] = 999,
    seed: shared.Seed = 0,
    threads: shared.Threads = None,
    as_json: shared.Json = False,
) -> None:
    """Test whether two sequences' LCS is longer than shuffled copies give."""
    from seqopt import api

    strings = reading.sequences(files).strings
    if len(strings) != 2:
        raise InputError(
            f"significance takes two sequences, not {len(strings)}; choose with --records"
        )
    with counting("shuffles") as progress:
        found = api.significance(
            *strings, shuffles=shuffles, seed=seed, threads=threads, progress=progress
        )
    if as_json:
        print_json(found.to_json())
        return
    least = " (the least that so many shuffles can show)" * (found.p_value == 1 / (shuffles + 1))
    print(f"length      {found.length}")
    print(f"normalised  {found.normalised:.4f} (over the mean length)")
    print(f"shuffled    {found.expected:.4f} ± {found.deviation:.4f} (mean and deviation)")
    print(f"p-value     {found.p_value:.3g}{least}")
