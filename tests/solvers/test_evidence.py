"""`check` counts only the proofs that share no part, and says so in plain words."""

import pytest

import seqopt
from seqopt import DSSSP, LCS, DiverseLCS
from seqopt.instances.core.problem import PROBLEMS
from seqopt.instances.values.stream import Stream
from seqopt.solvers.checking.independence import most_independent
from support import DATA, needs_data, on_a_work_clock

PAIR = LCS(["GATTACAGAT", "TAGACCATGA"])
DIVERSE = DiverseLCS(["ABABCDDEE", "ABCBAEEDD"], k=3)
TREE = DSSSP(["XABC", "AXBC", "ABXC", "ABCX"], node_cost=9)


@pytest.mark.parametrize(
    ("instance", "methods", "count"),
    [
        (PAIR, ["auto", "bit-parallel", "dp", "a-star", "wavefront"], 1),
        (PAIR, ["staircase@highs", "match-pair@cpsat", "flow@mip"], 1),
        (PAIR, ["dp", "flow@highs"], 2),
        (PAIR, ["dp", "a-star", "brute-force", "flow"], 3),
        (DIVERSE, ["dp", "branch-and-bound"], 1),
        (DIVERSE, ["dp", "tuples@mip"], 2),
        (TREE, ["dp", "hyperflow@highs"], 1),
        (
            TREE.replace(labels="input"),
            ["dp", "hyperflow@highs"],
            2,
        ),
    ],
)
def test_only_proofs_that_share_nothing_are_counted(instance, methods, count):
    agreement = seqopt.check(instance, methods, require=2)
    assert (agreement.agree, agreement.independent_proofs) == (True, count)
    assert bool(agreement) == (count >= 2)
    assert ("one proof only" in agreement.conclusion) == (count == 1)


def test_the_largest_independent_set_is_not_found_greedily():
    proofs = {"both": {"x", "y"}, "first": {"x"}, "second": {"y"}}
    assert most_independent(proofs) == ["first", "second"]


@pytest.mark.filterwarnings("error::seqopt.SeqoptWarning")
@pytest.mark.parametrize(
    ("rests_on", "count"),
    [
        ([], 2),
        (["our lab's library"], 2),
        (["textbook table"], 1),
        (["bit-parallel kernel"], 1),  # it is built on the encoding, as the table is
        (["A* search"], 1),
        (["free-symbol DP"], 1),  # a part of another problem
    ],
)
def test_a_users_solver_shares_what_it_names_and_what_that_is_built_on(rests_on, count):
    def wrapper(instance):
        return seqopt.solve(instance, "bit-parallel").solution

    seqopt.register_solver("lcs", "mine", wrapper, rests_on=rests_on)
    assert seqopt.check(PAIR, ["dp", "mine"]).independent_proofs == count


def test_a_model_implies_the_assembly_and_a_users_solver_its_own_parts():
    def wrapper(instance):
        return seqopt.solve(instance).solution

    seqopt.register_solver("lcs", "first", wrapper, rests_on=["flow model"])
    seqopt.register_solver("lcs", "second", wrapper, rests_on=["first's own code"])
    assert seqopt.check(PAIR, ["staircase@cpsat", "second"]).independent_proofs == 1


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        ("bit parallel kernel", "bit-parallel kernel"),
        ("Bit-Parallel Kernal", "bit-parallel kernel"),
        ("highs", "HiGHS"),
        ("encoding", "symbol encoding"),
        ("dp", "textbook table"),
    ],
)
def test_a_near_miss_of_a_parts_name_gets_a_warning(slip, meant):
    with pytest.warns(seqopt.SeqoptWarning, match=f"did you mean '{meant}'"):
        seqopt.register_solver("lcs", "mine", lambda instance: None, rests_on=[slip])


def test_an_audit_clears_what_the_part_is_built_on_too():
    agreement = seqopt.check(DIVERSE, ["dp", "tuples@mip"])
    assert agreement.checked_parts == ["graph of all LCSs"]
    assert "symbol encoding" not in agreement.rows[0].rests_on
    listed = {method["name"]: method["rests_on"] for method in seqopt.methods("diverse-lcs")}
    assert "symbol encoding" in listed["dp"]


def test_a_users_method_may_have_a_name_that_seqopt_uses_too():
    seqopt.register_solver("lcs", "solver", lambda instance: "GA", exact=False)
    assert seqopt.solve(PAIR, "solver").objective == 2


def test_every_method_says_what_it_rests_on():
    assert [m["name"] for m in seqopt.methods() if not m["rests_on"]] == []


@pytest.mark.parametrize("problem", PROBLEMS)
def test_solver_names_its_choice_and_agrees_with_auto(problem):
    stream = Stream(3)
    for _ in range(10):
        instance = PROBLEMS[problem].instance_type.random(stream, 6).as_optimisation()
        result, reference = seqopt.solve(instance, "solver"), seqopt.solve(instance)
        assert "@" in result.method
        assert (result.status, result.objective) == (reference.status, reference.objective)


def test_past_the_solvers_reach_it_says_one_proof_only(cli):
    seqopt.generate("random", length=40_000).save("long.json")
    done = cli("check long.json -m bit-parallel,solver --require 2")
    assert done.code == 4
    assert "one proof only; no solver could take this size" in " ".join(done.out.split())


def test_the_proofs_come_first_and_hopeless_rows_are_left_out():
    with on_a_work_clock(10**9):
        agreement = seqopt.check(seqopt.generate("random", length=120, seed=1))
    assert agreement.conclusion.endswith("twice independently: bit-parallel and flow@highs.")
    assert [row.label for row in agreement.shown_rows[:2]] == agreement.proved_by
    assert {row.method: row.skipped_for for row in agreement.rows}["ranks@pulp"]
    assert "unknown" not in {row.status for row in agreement.rows}


@needs_data
def test_the_genomes_diverse_lcss_are_proved_twice():
    genomes = DATA / "fasta" / "MT-human.fa", DATA / "fasta" / "MT-orang.fa"
    instance = seqopt.read_instance("diverse-lcs", *genomes, k=3)
    agreement = seqopt.check(instance, ["dp", "solver"], time_limit=None)
    assert "405 is proved twice independently: dp and tuples@" in agreement.conclusion
    assert agreement.checked_parts == ["graph of all LCSs"]
