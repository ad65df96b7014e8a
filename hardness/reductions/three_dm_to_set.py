"""3DM → diverse set (Theorem 6.1).

Each triple becomes a string of three symbols. A perfect matching is n strings that differ at all
three positions: least distance 3, or sum 3 · C(n, 2). The paper asks for a sum of only C(n, 2).

Size: exactly one string of length 3 for each triple.
"""

from typing import Any, ClassVar

from seqopt.hardness.families.lcs.random import spell_codes
from seqopt.hardness.reduction import Choices, Reduction, Shape
from seqopt.hardness.reductions.all_different import differing_everywhere
from seqopt.hardness.reductions.options import MEASURE
from seqopt.instances.problems.diverse.of_set import DiverseSet
from seqopt.instances.problems.diverse.question import DiverseSolution
from seqopt.instances.problems.three_dm.instance import ThreeDM, ThreeDMSolution


class ThreeDMToSet(Reduction):
    source, target = "3dm", "diverse-set"
    options = (MEASURE,)
    trial_values: ClassVar = {"measure": ("min", "sum")}

    def measure_source(self, source: ThreeDM) -> Shape:
        count = len(source.triples) if source.size else 1
        return Shape(self.source, count, 3, 3 * count)

    def shape(self, source: Shape, choices: Choices) -> Shape:
        return source._replace(problem=self.target)

    def build(self, source: ThreeDM, choices: Choices) -> DiverseSet:
        if not source.size:  # nothing to cover is a yes, but K cannot be 0
            return differing_everywhere(["ABC"], 3, 1, choices["measure"])
        rows = source.numbered_triples()
        elements = sum(map(len, source.sets))
        strings = [spell_codes(row, elements) for row in rows]
        return differing_everywhere(strings, 3, source.size, choices["measure"])

    def push(self, source: ThreeDM, target: Any, solution: ThreeDMSolution) -> Any:
        string_of = dict(zip(source.triples, target.strings, strict=False))
        return [string_of[triple] for triple in solution.triples] or target.strings

    def lift(self, source: ThreeDM, target: Any, solution: DiverseSolution) -> Any:
        triple_of = dict(zip(map(tuple, target.strings), source.triples, strict=False))
        return [triple_of[tuple(string)] for string in solution.strings if source.size]
