"""The DRAT checker refutes no formula that has a solution, and agrees with a plain twin."""

import itertools
import random

import pytest
from pysat.examples.genhard import PHP
from pysat.solvers import Solver

from seqopt import InputError
from seqopt.exact.drat.checker import first_wrong_step
from seqopt.exact.drat.steps import read_steps
from seqopt.runtime.budget import Budget, Stopped
from support import seeds

ADD, DELETE = "", "d"


def as_text(proof):
    return "".join(f"{kind} {' '.join(map(str, clause))} 0\n" for kind, clause in proof).encode()


def as_binary(proof):
    data = bytearray()
    for kind, clause in proof:
        data += b"d" if kind == DELETE else b"a"
        for literal in clause:
            code = 2 * abs(literal) + (literal < 0)
            while code >= 128:
                data.append(128 + code % 128)
                code //= 128
            data.append(code)
        data.append(0)
    return bytes(data)


def checked(formula, proof, form=as_text):
    return first_wrong_step(formula, read_steps(form(proof), Budget()), Budget())


def propagated(clauses, assumed=()):
    """The literals that unit propagation makes true, or None at a conflict."""
    true = set(assumed)
    while not any(-literal in true for literal in true):
        left = [{x for x in clause if -x not in true} for clause in clauses]
        if set() in left:
            return None
        if not (units := {min(rest) for rest in left if len(rest) == 1} - true):
            return true
        true |= units
    return None


def is_redundant(clauses, lemma):
    negation = {-x for x in lemma}
    if propagated(clauses, negation) is None:
        return True
    return bool(lemma) and all(
        propagated(clauses, negation | {-x for x in clause if x != -lemma[0]}) is None
        for clause in clauses
        if -lemma[0] in clause
    )


def after(clauses, kind, clause):
    clauses = list(clauses)
    if kind == ADD and not any(-x in clause for x in clause):
        clauses.append(set(clause))
    elif kind == DELETE and set(clause) in clauses:
        clauses.remove(set(clause))
    return clauses


def twin(formula, proof):
    """DRAT by its definition, with every deletion honoured."""
    clauses = []
    for clause in formula:
        clauses = after(clauses, ADD, clause)
    for number, (kind, clause) in enumerate(proof):
        if propagated(clauses) is None:
            return None
        if kind == ADD and not is_redundant(clauses, clause):
            return number
        clauses = after(clauses, kind, clause)
    return None if propagated(clauses) is None else len(proof)


def random_clause(rng, variables, sizes):
    """Literals may come twice, or with both signs."""
    return [rng.choice([1, -1]) * rng.randint(1, variables) for _ in range(rng.choice(sizes))]


def random_step(rng, known):
    """The formulas have five variables, so the sixth and the seventh are fresh."""
    if rng.random() < 0.5:
        return ADD, random_clause(rng, 7, [1, 1, 2, 2, 3])
    clause = rng.choice(known)
    return rng.choice([ADD, DELETE, DELETE, DELETE]), rng.sample(clause, len(clause))


def has_solution(formula):
    choices = itertools.product(*[(v, -v) for v in range(1, 6)])
    return any(all(set(true) & set(clause) for clause in formula) for true in choices)


def solvers_proof(name, formula):
    with Solver(name, bootstrap_with=formula, with_proof=True) as solver:
        assert not solver.solve()
        lines = [line.split() for line in solver.get_proof()]
    return [
        (DELETE if words[0] == "d" else ADD, [int(w) for w in words if w not in ("d", "0")])
        for words in lines
    ]


@pytest.mark.parametrize(
    "proof",
    [
        [(ADD, [8]), (ADD, [9, -8]), (DELETE, [9, -8]), (ADD, [-9]), (ADD, [])],
        [(DELETE, [1]), (ADD, [-1]), (ADD, [])],
        [(ADD, [1]), (DELETE, [1, 1]), (DELETE, [1]), (ADD, [-1]), (ADD, [])],
    ],
)
def test_a_unit_does_not_outlive_the_clause_that_forced_it(proof):
    assert checked([[1], [2], [3]], proof) == len(proof) - 2


def test_no_walk_through_accepted_steps_refutes_a_formula_with_a_solution():
    """The checker itself picks the steps, so the walk goes wherever it is too lenient."""
    deletions = 0
    for seed in seeds(600):
        rng = random.Random(seed)
        formula = [random_clause(rng, 5, [1, 2, 2, 3]) for _ in range(rng.randint(1, 9))]
        proof = []
        for _ in range(50 if has_solution(formula) else 0):
            step = random_step(rng, formula + [clause for _, clause in proof])
            wrong = checked(formula, [*proof, step])
            assert wrong is not None, (formula, proof, step)
            if wrong > len(proof):
                proof.append(step)
                deletions += step[0] == DELETE
    assert deletions > 1000


def test_it_agrees_with_the_definition_where_no_unit_clause_is_deleted():
    endings = set()
    for seed in seeds(900):
        rng = random.Random(seed)
        formula = [random_clause(rng, 5, [2, 3, 3, 4]) for _ in range(rng.randint(5, 35))]
        clauses, proof = [set(clause) for clause in formula], []
        for _ in range(30):
            kind, clause = random_step(rng, formula + [clause for _, clause in proof])
            if (true := propagated(clauses)) is None:
                break
            if kind == DELETE and len({x for x in clause if -x not in true}) <= 1:
                continue
            if kind == DELETE or is_redundant(clauses, clause) or rng.random() < 0.05:
                proof.append((kind, clause))
                clauses = after(clauses, kind, clause)
        wrong = twin(formula, proof)
        assert checked(formula, proof, rng.choice([as_text, as_binary])) == wrong, seed
        endings.add("refuted" if wrong is None else "wrong" if wrong < len(proof) else "unfinished")
    assert len(endings) == 3


@pytest.mark.parametrize("name", ["glucose3", "glucose4", "lingeling", "maplechrono", "cadical153"])
def test_real_proofs_pass_and_no_mutant_refutes_a_formula_with_a_solution(name):
    formula = PHP(5).clauses
    proof = solvers_proof(name, formula)
    assert checked(formula, proof) is None
    assert checked(formula, proof, as_binary) is None
    for seed in seeds(90):
        rng, mutant = random.Random(seed), list(proof)
        # Without any one of its clauses, the pigeonhole formula has a solution.
        weaker = rng.sample(formula, len(formula) - 1)
        for _ in range(rng.randrange(6)):
            at = rng.randrange(len(mutant))
            clause = mutant[at][1]
            mutant[at : at + 1] = rng.choice(
                [
                    [],
                    [(DELETE, clause)],
                    [(ADD, [-x for x in clause[:1]] + clause[1:])],
                    [(ADD, [99, *clause]), (ADD, [-99])],
                    [(DELETE, rng.choice(weaker)), mutant[at]],
                    [mutant[at], (DELETE, clause), (ADD, clause * 2)],
                ]
            )
        assert checked(weaker, mutant) is not None, seed


@pytest.mark.parametrize("form", [as_text, as_binary])
def test_the_greatest_variable_needs_no_great_table(form):
    formula, fresh = [[1, 2], [1, -2], [-1, 2], [-1, -2]], 2**31 - 1
    assert checked(formula, [(ADD, [-fresh]), (ADD, [1, fresh])], form) is None


def test_comments_line_ends_and_an_unfinished_step():
    steps = read_steps(b"c a comment\r\n1\t-20\n 0 d 3 0\r4 5", Budget())
    assert steps.numbers.tolist() == [1, -20, 0, 3, 0]
    assert steps.is_deletion.tolist() == [False, True]


@pytest.mark.parametrize(
    ("proof", "cause"),
    [
        (b"1 0\n2147483648 0\n", "line 2 it has a variable past"),
        (b"9" * 5000 + b" 0\n", "a variable past"),
        *((text, "no literal") for text in [b"1.5 0", b"1-2 0", b"- 0", b"-0", b"1 d 0", b"\xff"]),
        (b"a" + b"\xff" * 20 + b"\0", "a variable past"),
        (b"a\x01\0", "no literal"),
        (b"a\x02\0x\x02\0", "byte 4 of the binary form it has a step that is neither"),
    ],
    ids=range(11),
)
def test_a_malformed_proof(proof, cause):
    with pytest.raises(InputError, match=cause):
        read_steps(proof, Budget())


def test_a_stopped_check_gives_no_verdict():
    steps, stopped = read_steps(b"0\n", Budget()), Budget()
    stopped.stop()
    with pytest.raises(Stopped):
        read_steps(b"0\n", stopped)
    with pytest.raises(Stopped):
        first_wrong_step([[1], [-1]], steps, stopped)
