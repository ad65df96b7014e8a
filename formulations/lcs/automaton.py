"""A native CP model: one word that the subsequence automaton of every input accepts.

    maximise    Σ used[r]                  over the ranks r of the word
    subject to  automaton_k(word)          for each input k
                used[r] = [word[r] is not the blank]

State s of an automaton means that s symbols of its input are spent. A symbol leads past its next
occurrence; the blank leads to the end, where only blanks can follow.
"""

import numpy as np

from seqopt.formulations.core.formulation import Formulation
from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import Formulated, Model
from seqopt.instances.problems.lcs import LCS, LCSSolution
from seqopt.instances.values.codes import Array
from seqopt.instances.values.sequences import Symbols
from seqopt.runtime.limits import Limit


def build(instance: LCS) -> Formulated:
    alphabet = _common_symbols(instance)
    code = {symbol: k for k, symbol in enumerate(alphabet)}
    blank = len(alphabet)
    ranks = min(sum(symbol in code for symbol in string) for string in instance.strings)

    model = Model()
    word = model.integers("word", ranks, 0, blank)
    used = model.binaries("used", ranks)
    for string in instance.strings:
        model.automaton(word, _transitions(string, code), np.arange(len(string) + 1))
    for rank in range(ranks):
        model.element(word[rank], [1] * blank + [0], used[rank])
    model.require("blanks_last", used[1:] <= used[:-1])
    model.maximize(used.sum())

    def decode(values: Array) -> object:
        return instance.as_solution([alphabet[int(k)] for k in word.value(values) if k != blank])

    def encode(solution: LCSSolution) -> list[tuple[Linear, Array]]:
        codes = np.full(ranks, blank)
        codes[: len(solution.subsequence)] = [code[symbol] for symbol in solution.subsequence]
        return [(word, codes), (used, codes != blank)]

    return Formulated(model, decode, encode)


def _transitions(string: Symbols, code: dict[str | int, int]) -> list[tuple[int, int, int]]:
    after = {len(code): len(string)}
    triples = []
    for state in range(len(string), -1, -1):
        if state < len(string) and string[state] in code:
            after[code[string[state]]] = state + 1
        triples += [(state, symbol, target) for symbol, target in after.items()]
    return triples


def _common_symbols(instance: LCS) -> list[str | int]:
    common = set(instance.strings[0]).intersection(*instance.strings[1:])
    return [symbol for symbol in dict.fromkeys(instance.strings[0]) if symbol in common]


def estimate(instance: LCS) -> int:
    lengths = [len(string) for string in instance.strings]
    return min(lengths) * sum(lengths) * (len(_common_symbols(instance)) + 1)


AUTOMATON = Formulation(
    "automaton",
    "a word that every input's subsequence automaton accepts",
    build,
    Limit(estimate, 2_000_000, "unrolled transitions"),
    needs=frozenset({"native"}),
    reach=20_000,
)
