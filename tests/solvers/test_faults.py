"""The loop itself is tested: a fault in a shared part never yields two independent proofs."""

import pkgutil
import sys
from collections import Counter
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
import pytest

import seqopt
from seqopt import DSSSP, LCS, RFLCS, SCS, Clique, DiverseLCS, DiverseSet, ThreeDM
from seqopt.instances.core.parts import ASSEMBLY, names_of, with_foundations
from seqopt.instances.core.problem import PROBLEMS
from seqopt.solvers.algorithms.dsssp.anytime import trie
from seqopt.solvers.checking.check import compare
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.table import choose_methods, methods_of


class Case(NamedTuple):
    """An instance, its optimum, and a method that shares nothing with those that are misled.

    `detours` are changes that keep every method right. They weaken a heuristic or lower a
    threshold, so that a small instance reaches the part and its answer depends on it.
    """

    instance: Any
    optimum: int
    referee: str = "brute-force"
    detours: dict[str, Any] | None = None

    def with_detours(self, detours):
        return self._replace(detours=detours)


class Fault(NamedTuple):
    """A fault in a part, and the methods that it misleads.

    `changes` is for `plant`, or else the source that each solver process runs as it starts.
    """

    part: str
    case: Case
    misled: str
    changes: dict[str, Any] | str

    def __str__(self):
        return f"{self.case.instance.problem}: {self.part}"


def plant(monkeypatch, changes):
    """Replace each "module:name" by a constant, or by a function that is first given the original.

    A module's function is replaced in every module that has imported it. Kernels that call it
    would not notice, so only what Python calls can be changed.
    """
    for path, change in changes.items():
        module, _, qualified = path.partition(":")
        inside, _, name = qualified.rpartition(".")
        owner = pkgutil.resolve_name(f"seqopt.{module}:{inside}")
        original, holders = getattr(owner, name), [owner]
        if callable(change) and isinstance(owner, ModuleType):
            ours = [m for key, m in list(sys.modules.items()) if key.startswith("seqopt.")]
            holders = [m for m in ours if vars(m).get(name) is original]
        for holder in holders:
            monkeypatch.setattr(holder, name, _given(original, change))


def _given(original, change):
    return (lambda *args, **named: change(original, *args, **named)) if callable(change) else change


def returns(value):
    return lambda *args, **named: value


def result_becomes(spoil):
    return lambda original, *args, **named: spoil(original(*args, **named))


def tell_the_first_apart(coded):
    (first, *others), alphabet = coded
    return coded._replace(codes=[first + len(alphabet), *others], alphabet=2 * alphabet)


def confuse_all_symbols(coded):
    return coded._replace(codes=[0 * sequence for sequence in coded.codes])


def lose_a_symbol(tables):
    tables.jump[:, :, 0] = 0
    return tables


def lose_the_last_match(positions):
    return positions[:, :-1]


def compare_blank_rows(hash_table, rows, capacity, filled=0):
    """The table takes every row for the first that it was given, and forgets those it held."""
    return hash_table(np.zeros_like(rows), capacity)


def keep_stale_rows(hash_table, rows, capacity, filled=0):
    """The table says that the rows (1, ..., 1) to (8, ..., 8) are present from the start."""
    rows[-8:] = np.arange(1, 9)[:, None]
    table = hash_table(rows[::-1].copy(), capacity, 8)
    table.buckets[table.buckets >= 0] = len(rows) - 1 - table.buckets[table.buckets >= 0]
    return table._replace(rows=rows)


def add_up_the_counts(start, search, instance, run):
    start(search, instance, run)
    run.prove(sum(map(len, search.codes)))


def overcharge(words):
    return words._replace(unit=9 * words.unit)


def overcharge_every_edit(tabulate, encoded, instance):
    tabulate(encoded, instance)
    encoded.words = overcharge(encoded.words)


def take_the_first_name(median, words, column, flag):
    word = column[0] if len(column) else 0
    return 0, words.letters[words.start[word] : words.start[word + 1]]


def double_the_node_cost(states):
    return states._replace(node_cost=-states.node_cost)


def a_node_for_every_name(encoded):
    return encoded.node_cost * sum(map(len, encoded.sequences))


ENCODE, HASH_TABLE = "instances.values.codes:encode", "exact.hash_table:hash_table"
SPLIT_CODES = {ENCODE: result_becomes(tell_the_first_apart)}
BLANK_ROWS = {HASH_TABLE: compare_blank_rows}
NO_MATCHES = {"exact.lcs.sweep:last_column": result_becomes(lambda bits: bits | ~bits)}
HALF_A_SPLIT = {"exact.lcs.split:proved_split": result_becomes(lambda s: s._replace(before=0))}
LOST_SYMBOL = {"exact.lcs.many.tables:make_tables": result_becomes(lose_a_symbol)}
LOST_LEVEL = {"exact.lcs.many.dominant:dominant_levels": result_becomes(lambda found: found[:-1])}
EAGER_PRUNING = {
    "exact.clique.search:Search.advance": lambda advance, search, to_beat, enough: advance(
        search, to_beat + 2, enough + 2
    )
}
NOTHING = np.empty(0, np.int64)
LONG_AND_SHORT = ["AG" + "C" * 4200, "T" * 20 + "AG" + "T" * 10]  # too long to be traced at once


def lcs_faults():
    pair = Case(LCS(["GATTACAGAT", "TAGACCATGA"]), 6)
    long_pair = Case(LCS(LONG_AND_SHORT), 2, "ranks@cpsat")._replace(referee="staircase@cpsat")
    five = Case(LCS(["vABC", "AwBC", "ABxC", "ABCy", "zABC"]), 3)
    no_table = five.with_detours({"exact.lcs.many.groups:MOST_TABLE_CELLS": 0})
    no_beam = five.with_detours(
        {
            "approx.lcs.beam:Beam.passes": returns(iter(())),
            "approx.lcs.similar:progressive": returns(NOTHING),
        }
    )
    not_greedy = Case(LCS(NOT_GREEDY), NOT_GREEDY_OPT)
    shorter = result_becomes(lose_the_last_match)
    never_cut = result_becomes(lambda level: level._replace(is_whole=True))
    one_short = result_becomes(lambda found: (lose_the_last_match(found[0]), found[1] - 1))
    return [
        Fault("symbol encoding", pair, "auto bit-parallel dp a-star wavefront", SPLIT_CODES),
        Fault("bit-parallel kernel", long_pair, "auto bit-parallel", NO_MATCHES),
        Fault("band", long_pair, "auto bit-parallel", HALF_A_SPLIT),
        Fault("textbook table", five, "dp triangle", {"exact.lcs.table:table_positions": shorter}),
        Fault("pair tables", five, "a-star dominant-points beam", LOST_SYMBOL),
        Fault("dominant points", no_table, "dominant-points triangle", LOST_LEVEL),
        Fault("hash table", not_greedy, "auto a-star beam", BLANK_ROWS),
        Fault("A* search", no_beam, "auto a-star", {"exact.lcs.many.a_star:a_star": one_short}),
        Fault(
            "beam search", not_greedy, "auto beam", {"approx.lcs.beam_level:next_level": never_cut}
        ),
        Fault(
            "group bounds",
            five,
            "triangle below-two",
            {"exact.lcs.many.groups:group_positions": shorter},
        ),
    ]


def diverse_faults(case):
    """The faults that both diverse problems can have. The case's first answers are not optimal."""
    no_annealing = {"solvers.algorithms.diverse.auto:_anneal": returns(None)}
    by_selection = case.with_detours(no_annealing)
    by_dp = case.with_detours({**no_annealing, "solvers.algorithms.diverse.auto:MOST_LISTED": 0})
    decision = case._replace(instance=case.instance.replace(threshold=case.optimum))
    halved = {
        "solvers.algorithms.diverse.path_search:PathSearch.bound_sum": (
            lambda report, search, bound: report(search, bound // 8)
        )
    }
    too_close = {"exact.diverse.select:_distances": result_becomes(lambda matrix: matrix // 2)}
    return [
        Fault("bounds on sums", decision, "dp branch-and-bound farthest anneal", halved),
        Fault("diversity DP", by_dp, "auto dp", {"exact.diverse.expand:expand": returns(0)}),
        Fault("hash table", by_dp, "auto dp", BLANK_ROWS),
        Fault("selection search", by_selection, "auto branch-and-bound", too_close),
        Fault("clique search", by_selection, "auto branch-and-bound", EAGER_PRUNING),
    ]


def diverse_lcs_faults():
    pair = Case(SIX_LCSS, 3)
    three = Case(DiverseLCS(["AB", "BA", "ABA"], k=2), 1)
    misled = "auto dp branch-and-bound paths@cpsat"
    only_two = {
        "exact.lcs.all_lcs:lcs_dag": lambda lcs_dag, strings, budget: lcs_dag(
            [strings[0][:-2], strings[1]], budget
        )
    }
    unswept = {"exact.lcs.graph:_keep_columns": returns(None)}
    return [
        Fault("graph of all LCSs", pair, misled, only_two),
        Fault("symbol encoding", pair, misled, SPLIT_CODES),
        Fault("bit-parallel kernel", pair, misled, unswept),
        Fault("pair tables", three, misled, LOST_SYMBOL),
        Fault("dominant points", three, misled, LOST_LEVEL),
        *diverse_faults(Case(DiverseLCS(HARD_LCS, k=3), HARD_LCS_OPT)),
    ]


def diverse_set_faults():
    case = Case(DiverseSet(["AAA", "AAB", "BBB"], k=2), 3)
    misled = "dp branch-and-bound paths@cpsat"
    one_lost = {"instances.graphs.dag:Dag.of_strings": lambda build, strings: build(strings[:-1])}
    return [
        Fault("graph of the candidates", case, misled, one_lost),
        Fault("symbol encoding", case, misled, {ENCODE: result_becomes(confuse_all_symbols)}),
        *diverse_faults(Case(DiverseSet(HARD_SET, k=3), HARD_SET_OPT)),
    ]


def clique_and_matching_faults():
    no_edges = {"instances.problems.clique:Clique.adjacency": result_becomes(np.zeros_like)}
    one_lost = {
        "instances.problems.three_dm.instance:ThreeDM.numbered_triples": result_becomes(
            lambda triples: triples[1:]
        )
    }
    gives_up = {"exact.three_dm.exact_cover:exact_cover": returns(None)}
    return [
        Fault("adjacency matrix", TRIANGLE, "auto branch-and-bound tabu", no_edges),
        Fault("clique search", TRIANGLE, "auto branch-and-bound", EAGER_PRUNING),
        Fault("numbered triples", MATCHING, "auto exact-cover", one_lost),
        Fault("exact-cover search", MATCHING, "auto exact-cover", gives_up),
    ]


def dsssp_faults():
    pair = Case(DSSSP(["ab c", "aa c"], node_cost=2, labels="input"), 5)
    four = Case(DSSSP(["XABC", "AXBC", "ABXC", "ABCX"], node_cost=100), 104, "best-first")
    searching = {
        "solvers.algorithms.dsssp.methods:QUICK_DP_STEPS": 0,
        "approx.dsssp.improve:LocalSearch.tree": lambda _, search: trie(search.encoded.instance),
        "approx.dsssp.improve:LocalSearch.improvements": returns(()),
    }
    poor_labels = {
        "approx.dsssp.labels:refine": lambda refine, words, column, start, *_: (
            10**6,
            NOTHING,
        )
    }
    three = Case(DSSSP(["aab", "aba", "baa"], node_cost=4), 7).with_detours(searching)
    unlabelled = three.with_detours(searching | poor_labels)
    words, bound = "exact.dsssp.words", "approx.dsssp.bound"
    return [
        Fault(
            "label table",
            pair,
            "auto dp best-first give-up",
            {f"{words}:Encoded.__init__": overcharge_every_edit},
        ),
        Fault(
            "median",
            four._replace(referee="brute-force"),
            "columns@cpsat hyperflow@cpsat",
            {"exact.dsssp.median:median": take_the_first_name},
        ),
        Fault(
            "tree DP",
            pair._replace(detours=searching),
            "dp best-first",
            {"exact.dsssp.states:States.of": result_becomes(double_the_node_cost)},
        ),
        Fault(
            "give-up table",
            pair,
            "auto give-up",
            {"exact.dsssp.give_up:bifurcation": lambda _, encoded, run: trie(encoded.instance)},
        ),
        Fault(
            "counting bound",
            three,
            "auto best-first local-search recombine",
            {f"{bound}.counting:counting_bound": lambda _, encoded: a_node_for_every_name(encoded)},
        ),
        Fault(
            "share bound",
            three,
            "auto local-search",
            {
                f"{bound}.lagrangian:LagrangianBound.bounds": lambda _, lagrangian: [
                    a_node_for_every_name(lagrangian.encoded)
                ]
            },
        ),
        Fault(
            "pair medians",
            three,
            "auto best-first",
            {"exact.dsssp.pairs:with_median_prices": result_becomes(overcharge)},
        ),
        Fault(
            "best-first search",
            three,
            "auto best-first",
            {"approx.dsssp.pricing:ColumnPrices.price": returns((10**6, True))},
        ),
        Fault(
            "bounded median",
            unlabelled,
            "auto best-first",
            {"exact.dsssp.median_grid:median_below": returns(None)},
        ),
        Fault("hash table", unlabelled, "auto best-first", {HASH_TABLE: keep_stale_rows}),
    ]


def scs_faults():
    long_pair = Case(SCS(LONG_AND_SHORT), 4232, "flow@highs")
    searching = THREE_WORDS.with_detours(
        {
            "solvers.algorithms.scs.methods:SMALL_CELLS": 0,
            "approx.scs.reduction:progressive": returns(None),
            "approx.scs.beam:beam_pass": returns(None),
        }
    )
    long_pair = long_pair._replace(referee="dp")
    too_long = result_becomes(lambda groups: groups._replace(lengths=9 * groups.lengths))
    exhausted = {
        "exact.scs.a_star:_search": lambda _, problem, open_list, state, flag: state._replace(
            f_value=len(open_list.top) - 1
        )
    }
    repeated = result_becomes(lambda word: [*word, word[-1]])
    counts = {"solvers.algorithms.scs.search:Search.__init__": add_up_the_counts}
    return [
        Fault("symbol encoding", THREE_WORDS, "auto dp a-star", SPLIT_CODES),
        Fault("supersequence table", THREE_WORDS, "auto dp", {"exact.scs.table:by_table": repeated}),
        Fault("bit-parallel kernel", long_pair, "auto beam", NO_MATCHES),
        Fault("band", long_pair, "auto beam", HALF_A_SPLIT),
        Fault("symbol counts", searching, "auto a-star beam", counts),
        Fault("group tables", searching, "auto a-star", {"exact.scs.groups:solved_groups": too_long}),
        Fault("hash table", searching, "auto a-star", BLANK_ROWS),
        Fault("A* search", searching, "auto a-star", exhausted),
    ]


def rflcs_faults():
    misled = "auto dp hybrid local-search"
    long_pair = Case(RFLCS(LONG_AND_SHORT), 2, "staircase@cpsat")
    by_dp = REPEATS.with_detours({"approx.rflcs:Population.generation": returns(NOTHING)})
    too_eager = {
        "exact.rflcs.relaxation:Relaxation.pruned": lambda pruned, relaxation, target: pruned(
            relaxation, target + 1
        )
    }
    too_few_arcs = {
        "exact.rflcs.graph:graph_of": lambda graph_of, relaxation, target, budget: graph_of(
            relaxation, target + 1, budget
        )
    }
    finds_nothing = {"exact.rflcs.search:search": returns((NOTHING, True))}
    return [
        Fault("symbol encoding", REPEATS, misled, SPLIT_CODES),
        Fault("bit-parallel kernel", long_pair, misled, NO_MATCHES),
        Fault("band", long_pair, misled, HALF_A_SPLIT),
        Fault("Lagrangian prices", by_dp, misled, too_eager),
        Fault("graph of matches", by_dp, misled, too_few_arcs),
        Fault("free-symbol DP", by_dp, misled, finds_nothing),
    ]


ASSEMBLY_FIXES_VARIABLES = """
from seqopt.formulations.core.standard_form import StandardForm
assemble = StandardForm.__init__
def with_a_fault(form, model):
    assemble(form, model)
    form.upper[:] = form.lower
StandardForm.__init__ = with_a_fault
"""
MODEL_LOSES_A_TRIPLE = """
from seqopt.formulations.three_dm import set_partition
build = set_partition.build
set_partition.build = lambda instance: build(instance.replace(triples=instance.triples[1:]))
"""
SOLVER_SAYS_NO = """
from seqopt.solvers.backends import cpsat
from seqopt.solvers.backends.task import Verdict
cpsat.solve = lambda task: Verdict("infeasible")
"""


def faults_in_solver_processes():
    """The assembly for every problem, and one example each of a model and of a solver."""
    two_models = [
        (Case(LCS(["ABAC", "BACA"]), 3), "match-pair@highs staircase@cpsat"),
        (Case(SIX_LCSS, 3), "paths@highs match-pair@cpsat"),
        (Case(DiverseSet(["AAA", "AAB", "BBB"], k=2), 3), "paths@highs subset@cpsat"),
        (TRIANGLE, "non-edges@highs independent-sets@cpsat"),
        (MATCHING, "set-partition@highs set-partition@cpsat"),
        (Case(DSSSP(["a", "b"], node_cost=2, labels="input"), 3), "columns@highs depths@cpsat"),
        (THREE_WORDS, "flow@highs slots@cpsat"),
        (REPEATS, "flow@highs staircase@cpsat"),
    ]
    return [
        *(Fault(ASSEMBLY.name, *row, ASSEMBLY_FIXES_VARIABLES) for row in two_models),
        Fault(
            "set-partition model",
            MATCHING,
            "set-partition@highs set-partition@cpsat",
            MODEL_LOSES_A_TRIPLE,
        ),
        Fault("CP-SAT", TRIANGLE, "non-edges@cpsat independent-sets@cpsat", SOLVER_SAYS_NO),
    ]


NOT_GREEDY, NOT_GREEDY_OPT = ["ABC", "ABC", "ABC"], 3
HARD_LCS, HARD_LCS_OPT = ["ABABCDDEE", "ABCBAEEDD"], 1
HARD_SET, HARD_SET_OPT = ["AAA", "AAB", "BBB", "ABA"], 2
SIX_LCSS = DiverseLCS(["ABABCDDEE", "ABCBAEEDD"], k=2)
TRIANGLE = Case(Clique([(1, 2), (2, 3), (1, 3), (3, 4)]), 3)
MATCHING = Case(ThreeDM([("a", "p", "x"), ("b", "q", "y"), ("a", "q", "y"), ("b", "p", "y")]), 2)
THREE_WORDS = Case(SCS(["AB", "BC", "CA"]), 4)
REPEATS = Case(RFLCS(["AAABC", "BCAAA"]), 2)
FAULTS = [
    *lcs_faults(),
    *diverse_lcs_faults(),
    *diverse_set_faults(),
    *clique_and_matching_faults(),
    *dsssp_faults(),
    *scs_faults(),
    *rflcs_faults(),
    *faults_in_solver_processes(),
]
# The selection search declares all that the clique search rests on, but makes its own matrix.
NEVER_RUN = {("diverse-lcs", "adjacency matrix"), ("diverse-set", "adjacency matrix")}


@pytest.fixture(scope="module")
def start_workers_with(tmp_path_factory):
    """Sets the source that solver processes run first. They live on while it stays the same."""
    startup = tmp_path_factory.mktemp("faults") / "sitecustomize.py"
    startup.write_text("")

    def set_source(source):
        if source != startup.read_text():
            seqopt.close_workers()
            startup.write_text(source)

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(startup.parent))
        seqopt.close_workers()
        yield set_source
        seqopt.close_workers()


def table(instance, names):
    methods = choose_methods(instance.problem, names)
    return compare(instance, methods, Options(time_limit=5, threads=1))


def proves_the_optimum(row, case):
    statuses = ["optimal"] if case.instance.target is None else ["optimal", "feasible"]
    return row.status in statuses and row.result.objective == case.optimum


def proves_something_else(row, case):
    return row.status in ("optimal", "infeasible") and row.result.objective != case.optimum


@pytest.mark.parametrize("fault", FAULTS, ids=str)
def test_a_fault_in_a_shared_part_is_one_proof_at_most(fault, monkeypatch, start_workers_with):
    case, misled = fault.case, fault.misled.split()
    is_in_workers = isinstance(fault.changes, str)
    start_workers_with(fault.changes if is_in_workers else "")
    plant(monkeypatch, case.detours or {})
    plant(monkeypatch, {} if is_in_workers else fault.changes)

    crowd = table(case.instance, misled)
    assert len(crowd.rows) >= 2
    assert all(proves_something_else(row, case) for row in crowd.rows), crowd
    assert all(fault.part in row.rests_on for row in crowd.rows)
    assert crowd.independent_proofs == (1 if crowd.agree else 0), crowd

    refereed = table(case.instance, [*misled, case.referee])
    (referee,) = (row for row in refereed.rows if row.method == case.referee)
    assert proves_the_optimum(referee, case), refereed
    assert (refereed.agree, refereed.independent_proofs) == (False, 0), refereed


@pytest.mark.parametrize("fault", [fault for fault in FAULTS if fault.case.detours], ids=str)
def test_the_detours_alone_mislead_no_method(fault, monkeypatch, start_workers_with):
    start_workers_with("")
    plant(monkeypatch, fault.case.detours)
    exact = {method.name for method in methods_of(fault.case.instance.problem) if method.exact}
    sound = table(fault.case.instance, exact.intersection(fault.misled.split()))
    assert all(proves_the_optimum(row, fault.case) for row in sound.rows), sound


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_shared_part_has_a_fault(problem):
    methods = [method for method in methods_of(problem) if method.name != "solver"]
    users = Counter(name for m in methods for name in names_of(with_foundations(m.rests_on)))
    models_and_solvers = {part.name for m in methods if m.backend for part in m.rests_on}
    shared = {name for name, count in users.items() if count > 1} - models_and_solvers
    planted = {fault.part for fault in FAULTS if fault.case.instance.problem == problem}
    assert shared - planted == {part for name, part in NEVER_RUN if name == problem}


def test_the_audit_names_a_graph_that_lacks_some_lcss(monkeypatch):
    (fault,) = (fault for fault in FAULTS if fault.part == "graph of all LCSs")
    plant(monkeypatch, fault.changes)
    assert "the graph of all LCSs is wrong" in table(SIX_LCSS, ["dp"]).conclusion


def test_the_audit_names_a_core_that_confuses_symbols(monkeypatch):
    def confuse(condense, condensed, graph):
        condense(condensed, graph)
        condensed.core.slot[:] = condensed.core.slot.min()

    plant(monkeypatch, {"instances.graphs.core:Condensed.__init__": confuse})
    assert "the layers that vary" in table(SIX_LCSS, ["paths@cpsat"]).conclusion
