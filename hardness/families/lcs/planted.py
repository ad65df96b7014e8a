"""Two strings over a small alphabet with exactly choices^blocks LCSs.

Every block is the same few letters, reversed in the second string, then a run of twice as many
separators. Skipping a run loses more than joining two blocks can gain, so an LCS takes all the
separators and any one letter from each block.
"""

import string
from typing import Annotated

from seqopt.hardness.families.lcs.random import MOST_SYMBOLS
from seqopt.instances.core.instance import Known
from seqopt.instances.problems.lcs import LCS
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InputError, TooLargeError

SEPARATOR = "X"
LETTERS = string.ascii_uppercase.replace(SEPARATOR, "")


def many_lcs(
    stream: Stream,
    blocks: Annotated[int, "Number of independent choices."] = 10,
    choices: Annotated[int, "Letters to choose from in each block."] = 2,
) -> LCS:
    """Two strings with exactly choices^blocks distinct LCSs."""
    if blocks < 0 or not 1 <= choices <= len(LETTERS):
        raise InputError(f"the family needs 0 or more blocks, and 1 to {len(LETTERS)} choices")
    if 60 * blocks * choices > MOST_SYMBOLS:
        raise TooLargeError(f"{blocks:,} blocks of {choices} are too many")
    run = SEPARATOR * 2 * choices
    word = "".join(stream.shuffled(LETTERS)[:choices])
    strings = [(word + run) * blocks, (word[::-1] + run) * blocks]
    witness = (word[0] + run) * blocks
    known = Known(
        status="optimal",
        objective=len(witness),
        solution=LCS(strings).as_solution(witness).model_dump(mode="json"),
        reason=f"by construction there are {choices}^{blocks} LCSs",
    )
    return LCS(strings, known=known)
