"""Each program's own way to end, from the program where it is installed and else in its form."""

import itertools
import random
import re
import subprocess

import pytest

import seqopt
from outside_programs import NO, TRIANGLE, YES, decoded, needs, pretended, solved
from seqopt import InputError, InvalidSolutionError, SolverError, UnsupportedError
from seqopt.solvers.exchange.linear_output import read_linear_output
from support import python

MINISAT_LOG = "====[ Problem Statistics ]====\n|  Number of variables: 4 |\nCPU time : 0 s\n\n"
TOULBAR2 = "c toulbar2\nNew solution: 2 (0 backtracks, 1 nodes, depth 2)\n 1 1 0 0\n"
STYLES = range(-1, 5)
HIGHS_IN_EACH_STYLE = """
import highspy
for name, model, options in [
    ("best", "best", {}),
    ("no", "no", {}),
    ("gap", "large", {"mip_rel_gap": 0.9}),
    ("limit", "large", {"time_limit": 0.0}),
]:
    highs = highspy.Highs()
    for option, value in {"log_file": f"{name}.log", "threads": 1, **options}.items():
        highs.setOptionValue(option, value)
    highs.readModel(f"{model}.lp")
    highs.run()
    for style in range(-1, 5):
        highs.writeSolution(f"{name}.{style}", style)
"""


def random_graph(size, density):
    rng = random.Random(1)
    pairs = itertools.combinations(range(size), 2)
    return seqopt.Clique([pair for pair in pairs if rng.random() < density])


@pytest.mark.parametrize(
    "command",
    [
        "minisat {cnf} {solution}",
        "minisat {cnf} /dev/stdout",
        "cryptominisat5 {cnf}",
        "z3 {cnf}",
        "toulbar2 {opb} -s",
        "cbc {lp} solve solu {solution}",
    ],
)
def test_a_real_solver_says_yes_and_no(command):
    needs(command.split()[0])
    assert solved(YES, command).objective == 3
    assert solved(NO, command).status == "infeasible"


@pytest.mark.parametrize(
    "command", ["cryptominisat5 --maxconfl 1 {cnf}", "cadical -c 1 {cnf} {proof}"]
)
def test_a_real_sat_solver_gives_up(command):
    needs(command.split()[0])
    assert solved(random_graph(40, 0.6).replace(k=12), command).status == "unknown"


@pytest.mark.parametrize(
    ("instance", "printed", "code", "status"),
    [
        (NO, MINISAT_LOG + "UNSATISFIABLE\n", 20, "infeasible"),
        (NO, MINISAT_LOG + "INDETERMINATE\n", 0, "unknown"),
        (YES, MINISAT_LOG + "SAT\n1 2 3 -4 0\nSATISFIABLE\n", 10, "feasible"),
    ],
)
def test_minisats_log(instance, printed, code, status):
    assert pretended(instance, "{cnf}", printed, code).status == status


def test_minisats_log_has_no_solution():
    with pytest.raises(SolverError, match=re.escape("minisat {cnf} {solution}")):
        pretended(YES, "{cnf}", MINISAT_LOG + "SATISFIABLE\n", 10)


@pytest.mark.parametrize("cut", ["", "New solution: 1 (0 backtracks, 2 nodes, depth 2)\n 1 1"])
def test_toulbar2s_timer_leaves_its_last_whole_solution(cut):
    result = pretended(TRIANGLE, "{old-wcnf}", f"{TOULBAR2}{cut}\nTime limit expired...\n")
    assert (result.status, result.objective) == ("feasible", 2)


def test_a_keyword_that_cbc_passed_over_is_named():
    command = ["sh", "-c", "echo Unable to open file ./sec", "{lp}", "sec", "9"]
    with pytest.raises(SolverError, match="write -sec"):
        solved(TRIANGLE, command)


@pytest.mark.parametrize(
    ("values", "status"),
    [
        ("0 x.0 1 0\n1 x.1 1 0\n2 x.2 1 0\n", "feasible"),
        ("0 x.0 1 0\n1 x.1 1 0\n", "feasible"),
        ("0 x.0 0.5 0\n3 x.3 0.5 0\n", "unknown"),
    ],
)
def test_cbcs_status_unknown_keeps_a_usable_solution(values, status):
    written = f"Status unknown - objective value 3.0\n{values}"
    assert pretended(TRIANGLE, "{lp}", "", written=written).status == status


@pytest.mark.parametrize(
    ("verdict", "code", "status"),
    [
        ("MIP - Integer infeasible.\n", 0, "infeasible"),
        ("MIP - Integer infeasible or unbounded.\n", 0, "infeasible"),
        ("MIP - Time limit exceeded, no integer solution.\n", 0, "unknown"),
        ("", 0, "unknown"),
        ("", 1, "unknown"),
    ],
)
def test_cplex_writes_no_file_without_a_solution(verdict, code, status):
    log = f"{verdict}CPLEX Error  1217: No solution exists.\nNo file written.\n"
    assert pretended(NO, "{lp}", log, code, written="").status == status


def test_highs_in_each_style(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    large = random_graph(40, 0.6)
    for name, instance in {"best": TRIANGLE, "no": NO, "large": large}.items():
        seqopt.export(instance, "non-edges", f"{name}.lp")
    assert python("-c", HIGHS_IN_EACH_STYLE).returncode == 0
    expected = {"best": "optimal", "no": "infeasible", "gap": "feasible", "limit": "unknown"}
    for (name, status), style in itertools.product(expected.items(), STYLES):
        text, log = ((tmp_path / f"{name}.{end}").read_text() for end in (style, "log"))
        columns = [f"x.{k}" for k in range(4 if name in ("best", "no") else 40)]
        answer = read_linear_output(text, columns, log)
        has_no_status = (name, style) == ("best", -1)
        assert (answer.status, answer.doubt) == ("feasible" if has_no_status else status, None)
        assert read_linear_output(text.replace("\n", "  \n\n"), columns, log) == answer
        if name == "gap":  # without the log, nothing shows that the gap is closed
            answer = read_linear_output(text, columns)
            assert answer.status == "feasible" or answer.doubt
    for style in STYLES:
        assert seqopt.decode(TRIANGLE, "best.lp", f"best.{style}").objective == 3


@pytest.mark.parametrize(
    ("name", "proof"),
    [
        ("FRAT", b"o 1 -1 -2 0\na 9 0 l 1 2 0\nf 9 0\n"),
        ("FRAT", b"o\x01\x03\x05\x00a\x09\x00"),
        ("LRAT", b"9 -1 0 1 2 0\n10 0 9 3 0\n"),
        ("LRAT", b"a\x12\x03\x00\x02\x04\x00a\x14\x00\x12\x06\x00"),
        ("VeriPB", b"pseudo-Boolean proof version 2.0\nf 8\n"),
        ("IDRUP", b"i -1 -2 0\nq 0\n"),
    ],
)
def test_a_proof_in_another_format_is_unsupported(name, proof, tmp_path):
    (path := tmp_path / "proof").write_bytes(proof)
    with pytest.raises(UnsupportedError, match=f"as {name}, and seqopt checks only DRAT"):
        decoded(tmp_path, YES, "cnf", "s UNSATISFIABLE\n", proof=path)


@pytest.mark.parametrize("proof", [b"-1 0\n0\n", b"a\x03\x00a\x00", b"oops\n"])
def test_a_wrong_proof_passes_for_no_other_format(proof, tmp_path):
    (path := tmp_path / "proof").write_bytes(proof)
    with pytest.raises(InvalidSolutionError, match="its DRAT proof"):
        decoded(tmp_path, YES, "cnf", "s UNSATISFIABLE\n", proof=path)


def test_the_first_line_of_an_opb_file(tmp_path):
    def build(instance):
        model = seqopt.Model()
        x = [model.integers(name, (), 0, 1) for name in "abc"]
        model.require("wide", 3 * x[0] + 5 * x[1] + 4 * x[2] <= 8)
        model.require("pair", x[0] + x[2] == 1)
        model.maximize(sum(x))
        return seqopt.Formulated(model, lambda values: [])

    seqopt.register_formulation("clique", "small", build)
    seqopt.export(TRIANGLE, "small", path := tmp_path / "m.opb", opb_2024=True)
    # 3 + 5 + 4 + 8 takes five bits.
    assert path.read_text().startswith("* #variable= 3 #constraint= 2 #equal= 1 intsize= 5\n")
    seqopt.export(TRIANGLE, "small", path)
    assert path.read_text().startswith("* #variable= 3 #constraint= 2\n")
    with pytest.raises(InputError, match=r"--opb-2024 is for an \.opb file"):
        seqopt.export(TRIANGLE, "small", tmp_path / "m.lp", opb_2024=True)


@pytest.mark.parametrize(("placeholder", "objective"), [("{opb}", None), ("{opb-2024}", 3)])
def test_a_command_chooses_the_first_line(placeholder, objective):
    script = 'grep -q intsize= "$0" && echo v x1 x2 x3 -x4; echo s UNKNOWN'
    assert solved(YES, ["sh", "-c", script, placeholder]).objective == objective


def test_an_opb_file_always_has_a_constraint(cli, tmp_path):
    needs("clasp")
    (edge := seqopt.Clique([(1, 2)])).save("edge.json")
    assert cli("export edge.json -m non-edges -o m.opb").code == 0
    model, output = tmp_path / "m.opb", tmp_path / "out"
    text = model.read_text()
    assert "#constraint= 1\n" in text
    output.write_bytes(subprocess.run(["clasp", model], capture_output=True, check=False).stdout)
    for written in (text, text.removesuffix("+1 x1 >= 0 ;\n")):  # the second is an older file
        model.write_text(written)
        assert seqopt.decode(edge, model, output).objective == 2
