"""The loop itself is tested: a fault in a shared part never yields two independent proofs."""

import numpy as np
import pytest

import seqopt
from seqopt import DSSSP, LCS, DiverseLCS
from seqopt.exact.dsssp import dp, words
from seqopt.exact.lcs import split, witness
from seqopt.instances.graphs import core
from seqopt.instances.graphs.dag import Dag
from seqopt.instances.values import codes
from seqopt.solvers.algorithms.diverse import path_search
from seqopt.solvers.algorithms.dsssp import labels
from seqopt.solvers.checking.check import compare
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.table import choose_methods

PAIR = LCS(["GATTACAGAT", "TAGACCATGA"])
DIVERSE = DiverseLCS(["ABABCDDEE", "ABCBAEEDD"], k=2)
BROKEN_ASSEMBLY = """
from seqopt.formulations.core.standard_form import StandardForm
assemble = StandardForm.__init__
def with_a_fault(form, model):
    assemble(form, model)
    form.cost[::2] = 0
StandardForm.__init__ = with_a_fault
"""


def table(instance, names):
    return compare(instance, choose_methods(instance.problem, names), Options(time_limit=60))


def assert_caught(instance, optimum, names=None):
    """All methods together contradict each other, and those that were fooled count as one."""
    everyone = table(instance, names)
    fooled = [
        row.method
        for row in everyone.rows
        if row.status in ("optimal", "infeasible") and row.result.objective != optimum
    ]
    assert len(fooled) >= 2, f"the fault must mislead a crowd\n{everyone}"
    assert (everyone.agree, everyone.independent_proofs) == (False, 0)
    crowd = table(instance, fooled)
    assert not crowd.agree or crowd.independent_proofs == 1, crowd
    return crowd


def test_a_graph_that_lacks_some_lcss(monkeypatch):
    kept = [string for string in seqopt.all_lcs(DIVERSE.strings) if string.endswith("DD")]
    monkeypatch.setattr(path_search, "lcs_dag", lambda strings, budget: Dag.of_strings(kept))
    crowd = assert_caught(DIVERSE, 3, ["dp", "branch-and-bound", "solver", "brute-force"])
    assert "the graph of all LCSs is wrong" in crowd.conclusion


def test_a_core_that_confuses_symbols(monkeypatch):
    condense = core.Condensed.__init__

    def with_a_fault(self, graph):
        condense(self, graph)
        self.core.slot[:] = self.core.slot.min()

    monkeypatch.setattr(core.Condensed, "__init__", with_a_fault)
    assert "the layers that vary" in table(DIVERSE, ["paths@cpsat", "tuples@mip"]).conclusion


def test_a_label_table_that_overcharges(monkeypatch):
    tabulate = words.Encoded.__init__

    def with_a_fault(self, instance):
        tabulate(self, instance)
        self.words = self.words._replace(unit=9 * self.words.unit)

    monkeypatch.setattr(words.Encoded, "__init__", with_a_fault)
    assert_caught(DSSSP(["ab c", "aa c"], node_cost=2, labels="input"), 5)


def test_a_median_that_is_only_the_first_name(monkeypatch):
    def first_name(table, column, flag):
        word = column[0] if len(column) else 0
        return 0, table.letters[table.start[word] : table.start[word + 1]]

    for module in (dp, labels):
        monkeypatch.setattr(module, "median", first_name)
    instance = DSSSP(["XABC", "AXBC", "ABXC", "ABCX"], node_cost=100)
    assert_caught(instance, 104, ["dp", "columns@highs", "hyperflow@cpsat", "local-search"])


def test_an_encoding_that_tells_equal_symbols_apart(monkeypatch):
    split_codes = codes._split

    def with_a_fault(joined, sequences):
        first, *others = split_codes(joined, sequences)
        unused = joined.max()  # the codes stay within the alphabet
        return [np.where(first == 0, unused, first).astype(np.int32), *others]

    monkeypatch.setattr(codes, "_split", with_a_fault)
    assert_caught(LCS(["AAACG", "CGAAA~"]), 3)


def test_a_band_that_is_too_narrow(monkeypatch):
    def never_widened(a, b, alphabet, budget):
        return split.best_split(a, b, alphabet, min(len(a), len(b)) - 1, budget, 1)

    monkeypatch.setattr(witness, "proved_split", never_widened)
    shifted = LCS(["A" * 9000 + "C" * 9000 + "G" * 9, "C" * 9000 + "T" * 9000 + "G" * 9 + "T"])
    assert_caught(shifted, 9009, ["auto", "bit-parallel", "dp"])


@pytest.fixture
def _workers_with_a_broken_assembly(monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(BROKEN_ASSEMBLY)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    seqopt.close_workers()
    yield
    seqopt.close_workers()


@pytest.mark.usefixtures("_workers_with_a_broken_assembly")
def test_a_matrix_assembly_that_loses_costs():
    names = ["dp", "match-pair@highs", "match-pair@cpsat", "staircase@highs", "staircase@cpsat"]
    assert_caught(PAIR, seqopt.lcs_length(*PAIR.strings), names)
