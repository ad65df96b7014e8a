"""The longest filled common subsequence, as a seqopt plugin.

Insert symbols of a multiset M into B so that its LCS with A is longest. M alone fills as many of
A's symbols as it has. Matches with B add others, so this is an LCS with a cap on each symbol.

    seqopt solve filled-lcs 200_4_0.txt --time-limit 10 --plugin filled_lcs.py
"""

from collections import Counter
from typing import Annotated

import numpy as np

import seqopt


class FilledLCS(seqopt.Instance):
    """A solution is a common subsequence of `a` and `b`."""

    problem: str = "filled-lcs"
    a: str
    b: str
    m: str

    def evaluate(self, solution):
        word = solution.value
        for unread in (iter(self.a), iter(self.b)):
            if not (isinstance(word, str) and all(symbol in unread for symbol in word)):
                raise seqopt.InvalidSolutionError("expected a common subsequence of A and B")
        return (Counter(self.a) & Counter(self.m + word)).total()

    @classmethod
    def read(cls, source):
        """A line with the sizes of the alphabet and of M, and then A, B and M."""
        if len(source.texts) != 1:
            raise seqopt.InputError("filled-lcs reads one file")
        file = source.texts[0]
        lines = {number: line.strip() for number, line in file.lines()}
        first = min(lines, default=1)
        if len(lines) not in (3, 4):
            raise file.error(first, f"expected 4 lines (two sizes, A, B and M), not {len(lines)}")
        sizes, a, b, m = [*lines.values(), ""][:4]  # an empty M is a blank line
        if sizes.split()[1:] != [str(len(m))]:
            raise file.error(first, f"expected the size of the alphabet, and {len(m)} as that of M")
        return cls(a=a, b=b, m=m)

    @classmethod
    def random(cls, stream, size):
        return random_strings(stream, length=stream.below(size + 1))


def random_strings(stream, length: Annotated[int, "Symbols in A."] = 50):
    """Random DNA strings."""
    a, b, m = (stream.text("ACGT", n) for n in (length, length * 3 // 4, length // 3))
    return FilledLCS(a=a, b=b, m=m)


def coded(instance):
    """A and B as numbers, the symbols that those stand for, their caps, and what M fills alone."""
    symbols = sorted(set(instance.a + instance.b))
    a, b = (np.array([symbols.index(s) for s in text], int) for text in (instance.a, instance.b))
    caps = Counter(instance.a) - Counter(instance.m)
    return a, b, symbols, np.array([caps[s] for s in symbols], int), len(a) - caps.total()


SKIP_A, SKIP_B, MATCH = range(3)


def move(data, state, choice, after):
    a, b, _ = data
    i, j = state
    if i == len(a) or j == len(b) or (choice == MATCH and a[i] != b[j]):
        return seqopt.NO_MOVE
    after[0] = i if choice == SKIP_B else i + 1
    after[1] = j if choice == SKIP_A else j + 1
    return 1 if choice == MATCH else 0


def finish(data, state):
    a, b, filled = data
    return filled if state[0] == len(a) or state[1] == len(b) else seqopt.NO_MOVE


def uses(data, state, choice, amounts):
    a, _, _ = data
    if choice == MATCH:
        amounts[a[state[0]]] = 1


def table(instance):
    """The textbook LCS table, with a side limit for each symbol."""
    a, b, _, caps, filled = coded(instance)

    def decode(choices):
        in_a = [choice for choice in choices if choice != SKIP_B]
        return "".join(s for s, choice in zip(instance.a, in_a, strict=False) if choice == MATCH)

    return seqopt.Recurrence(
        start=[0, 0],
        choices=3,
        move=move,
        finish=finish,
        limits=caps,
        uses=uses,
        data=(a, b, filled),
        decode=decode,
    )


def match_pair(instance):
    """A binary for each match, a row for each two that cross, and a row for each symbol's cap."""
    a, b, symbols, caps, filled = coded(instance)
    i, j = np.nonzero(a[:, None] == b)
    if len(i) > 3000:
        raise seqopt.TooLargeError(f"has a row for each two of {len(i):,} matches")
    p, q = np.nonzero(np.triu((i[:, None] >= i) | (j[:, None] >= j), 1))

    model = seqopt.Model()
    x = model.binaries("x", len(i))
    model.require("in_order", x[p] + x[q] <= 1)
    model.require("caps", x.sum_by(a[i], len(symbols)) <= caps)
    model.maximize(filled + x.sum())
    return seqopt.Formulated(
        model, lambda values: "".join(instance.a[k] for k in i[x.value(values) > 0.5])
    )


seqopt.register_problem(FilledLCS)
seqopt.register_recurrence("filled-lcs", "table", table)
seqopt.register_formulation("filled-lcs", "match-pair", match_pair)
seqopt.register_family("filled-lcs", "filled-random", random_strings)
