"""Faults for `lcs`, `scs` and `rflcs`."""

from dataclasses import replace

from numpy.lib.stride_tricks import as_strided

from faults.common import HASH_TABLE, LOST_LEVEL, LOST_SYMBOL, NOTHING, SPLIT_CODES
from faults.planting import Case, Fault, result_becomes, returns
from seqopt import LCS, RFLCS, SCS

ONE_IN_EACH_HALF = ["pAqrBs", "tAuvBw"]
FIVE_WORDS = Case(LCS(["vABC", "AwBC", "ABxC", "ABCy", "zABC"]), 3)
THREE_WORDS = Case(SCS(["AB", "BC", "CA"]), 4)
REPEATS = Case(RFLCS(["AAABC", "BCAAA"]), 2)

# A detour: even a short pair is split in halves, which takes the band and its kernel.
IN_HALVES = {"exact.lcs.witness:LEAF_LENGTH": 4}

NO_MATCHES = {"exact.lcs.sweep:last_column": result_becomes(lambda bits: bits | ~bits)}
HALF_A_SPLIT = {"exact.lcs.split:proved_split": result_becomes(lambda s: s._replace(before=0))}


def take_all_rows_for_equal(table):
    rows = as_strided(table.rows, strides=(0, table.rows.itemsize))
    return table._replace(rows=rows, buckets=as_strided(table.buckets, strides=(0,)))


def trace_without_looking_for_cycles(_, store, node):
    return store.nodes.records["choice"][store._path(node)[1:]].tolist()


def lose_the_successors(successors, expansion, *args):
    moves, finishes = successors(expansion, *args)
    return type(moves)(*[column[:0] for column in moves]), finishes


ONE_ROW = {HASH_TABLE: result_becomes(take_all_rows_for_equal)}
NO_SUCCESSORS = {"exact.recurrence.expansion:Expansion.successors": lose_the_successors}
NOTHING_OPEN = {"exact.recurrence.open_list:OpenList.push": returns(None)}
NO_CHOICES = result_becomes(lambda recurrence: replace(recurrence, choices=0))


def lose_the_last_match(positions):
    return positions[:, :-1]


def start_from_one_symbol(a_star, instance, run, *args, **named):
    run.offer("A")
    a_star(instance, run, *args, **named)


def lcs_faults():
    pair = Case(LCS(ONE_IN_EACH_HALF), 2)
    halved = pair.with_detours(IN_HALVES)
    five = FIVE_WORDS.with_detours({"approx.lcs.similar:progressive": returns(NOTHING)})
    no_table = five.with_detours({"exact.lcs.many.groups:MOST_TABLE_CELLS": 0})
    no_beam = five.with_detours(
        {
            "approx.lcs.beam:Beam.passes": returns(()),
            "solvers.algorithms.lcs.many:_a_star": start_from_one_symbol,
        }
    )
    unwary = no_beam.with_detours(
        {"exact.recurrence.store:Store.choices_to": trace_without_looking_for_cycles}
    )
    greedy_fails = Case(LCS(["ABABB", "CAABA", "BACCC"]), 2)

    shorter = result_becomes(lose_the_last_match)
    short_table = {"exact.lcs.table:table_positions": shorter}
    short_groups = {"exact.lcs.many.groups:group_positions": shorter}
    no_matches = {"exact.lcs.many.next_match:next_match": NO_CHOICES}
    cuts_unnoticed = {
        "approx.lcs.beam_level:next_level": result_becomes(
            lambda level: level._replace(is_whole=True)
        )
    }
    return [
        Fault("symbol encoding", pair, "auto bit-parallel dp a-star wavefront", SPLIT_CODES),
        Fault("bit-parallel kernel", halved, "auto bit-parallel", NO_MATCHES),
        Fault("band", halved, "auto bit-parallel", HALF_A_SPLIT),
        Fault("textbook table", five, "dp triangle", short_table),
        Fault("pair tables", five, "a-star dominant-points beam", LOST_SYMBOL),
        Fault("dominant points", no_table, "dominant-points triangle", LOST_LEVEL),
        Fault("hash table", unwary, "auto a-star", ONE_ROW),
        Fault("A* search", no_beam, "auto a-star", no_matches),
        Fault("state expansion", no_beam, "auto a-star", NO_SUCCESSORS),
        Fault("state search", no_beam, "auto a-star", NOTHING_OPEN),
        Fault("beam search", greedy_fails, "auto beam", cuts_unnoticed),
        Fault("group bounds", five, "triangle below-two", short_groups),
    ]


def add_up_the_counts(start, search, instance, run):
    start(search, instance, run)
    run.prove(sum(map(len, search.codes)))


def scs_faults():
    no_heuristics = {
        "solvers.algorithms.scs.methods:SMALL_CELLS": 0,
        "approx.scs.reduction:progressive": returns(None),
        "approx.scs.beam:beam_pass": returns(None),
    }
    searched = THREE_WORDS.with_detours(no_heuristics)
    halved = Case(SCS(ONE_IN_EACH_HALF), 10, "dp").with_detours(no_heuristics | IN_HALVES)

    stutter = {"exact.scs.table:by_table": result_becomes(lambda word: [*word, word[-1]])}
    counts_added = {"solvers.algorithms.scs.search:Search.__init__": add_up_the_counts}
    too_long = {
        "exact.scs.groups:solved_groups": result_becomes(
            lambda groups: groups._replace(lengths=9 * groups.lengths)
        )
    }
    no_symbols = {"exact.scs.next_symbol:next_symbol": NO_CHOICES}
    return [
        Fault("symbol encoding", THREE_WORDS, "auto dp a-star", SPLIT_CODES),
        Fault("supersequence table", THREE_WORDS, "auto dp", stutter),
        Fault("bit-parallel kernel", halved, "auto beam", NO_MATCHES),
        Fault("band", halved, "auto beam", HALF_A_SPLIT),
        Fault("symbol counts", searched, "auto a-star beam", counts_added),
        Fault("group tables", searched, "auto a-star", too_long),
        Fault("hash table", searched, "auto a-star", ONE_ROW),
        Fault("A* search", searched, "auto a-star", no_symbols),
        Fault("state expansion", searched, "auto a-star", NO_SUCCESSORS),
        Fault("state search", searched, "auto a-star", NOTHING_OPEN),
    ]


def raise_the_target(original, relaxation, target, *args):
    return original(relaxation, target + 1, *args)


def rflcs_faults():
    misled = "auto dp hybrid local-search"
    halved = Case(RFLCS(ONE_IN_EACH_HALF), 2).with_detours(IN_HALVES)
    by_dp = REPEATS.with_detours({"approx.rflcs:Population.generation": returns(NOTHING)})

    too_few_matches = {"exact.rflcs.relaxation:Relaxation.pruned": raise_the_target}
    too_few_arcs = {"exact.rflcs.graph:graph_of": raise_the_target}
    finds_nothing = {"exact.rflcs.search:search": returns((NOTHING, True))}
    return [
        Fault("symbol encoding", REPEATS, misled, SPLIT_CODES),
        Fault("bit-parallel kernel", halved, misled, NO_MATCHES),
        Fault("band", halved, misled, HALF_A_SPLIT),
        Fault("Lagrangian prices", by_dp, misled, too_few_matches),
        Fault("graph of matches", by_dp, misled, too_few_arcs),
        Fault("free-symbol DP", by_dp, misled, finds_nothing),
    ]
