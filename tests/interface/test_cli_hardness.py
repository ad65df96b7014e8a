from pathlib import Path

import pytest

import seqopt

TRIANGLE = "p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n"


@pytest.mark.parametrize(
    ("text", "vertices"),
    [
        (TRIANGLE, [1, 2, 3]),
        ("c hello\np col 3 6\nn 1 5\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 1 3\ne 3 1\n", [1, 2, 3]),
        ("# edges\n0 1\n1\t2\n0 2 0.5\n7\n", [0, 1, 2]),
        ("a b {}\nb c {'weight': 1, 'x': 2}\na c {}\n", ["a", "b", "c"]),
        ('Source,Target\n"Li, Wei",Zoë B\nZoë B,01\n01,"Li, Wei"\n', ["Li, Wei", "Zoë B", "01"]),
        ("p;e\ne;c\nc;p\n;\n", ["p", "e", "c"]),
    ],
)
def test_graph_files(cli, text, vertices):
    Path("g").write_text(text, encoding="utf-16")
    assert cli("solve clique g --json").json["solution"]["vertices"] == vertices


@pytest.mark.parametrize("text", ["1 1 1\n1 2 2\n2 2 2\n", "x,y,z\n1,1,1\n1,2,2\n2,2,2\n"])
def test_triple_files(cli, text):
    Path("t").write_text(text)
    assert cli("solve 3dm t --json").json["solution"]["triples"] == [[1, 1, 1], [2, 2, 2]]


@pytest.mark.parametrize(
    ("problem", "text", "cause"),
    [
        ("clique", "p edge 2 1\ne 1 3\n", "line 2: vertices are numbered from 1 to 2"),
        ("clique", "p edge 3 3\ne 1 3\n", "line 1: declares 3 edges but the file holds 1"),
        ("clique", "e 1 2\ne 2 3\n", "line 1: expected the line 'p edge"),
        ("clique", "p cnf 2 1\n", "line 1: this looks like a DIMACS formula"),
        ("clique", "a b\na b c\n", "line 2: expected two vertex names"),
        ("clique", "a,b\nb c\n", "line 2: 'b c' is not separated"),
        ("3dm", "1 1 1\n2 2\n", "line 2: expected three names, but found 2"),
        ("3dm", "\n", "holds no triples"),
    ],
)
def test_wrong_files(cli, problem, text, cause):
    Path("f").write_text(text)
    done = cli(f"solve {problem} f")
    assert done.code == 2
    assert cause in done.err


@pytest.mark.parametrize(("k", "status"), [(3, "feasible"), (4, "infeasible")])
def test_reduce_solve_lift(cli, k, status):
    Path("g.clq").write_text(TRIANGLE)
    done = cli(f"reduce clique g.clq --k {k} --to diverse-lcs --measure sum -o i.json")
    assert done.err.startswith("diverse-set: at most 4 sequences of 6 symbols")
    assert cli("solve i.json -o r.json").code == 0
    lifted = cli("lift i.json r.json --json -o back.json").json
    assert (lifted["problem"], lifted["status"]) == ("clique", status)
    assert cli(f"verify clique g.clq back.json --k {k}").code == 0
    assert "lifted: diverse-lcs → diverse-set → clique" in cli("lift i.json r.json").out


@pytest.mark.parametrize(
    ("family", "file", "options"),
    [
        ("clique-yes --n 12 --k 4", "g.clq", "clique --k 4"),
        ("3dm-yes --n 5", "t.csv", "3dm"),
        ("3dm-yes --n 5", "t.txt", "3dm"),
        ("3dm-yes --n 5 --to diverse-set", "s.fa", "diverse-set --k 5 --threshold 3"),
        (
            "3dm-yes --n 15 --to diverse-set",
            "s.txt",
            "diverse-set --k 15 --threshold 3 --tokens words",
        ),
        ("many-lcs", "p.fa.gz", "lcs"),
    ],
)
def test_generated_files_in_other_formats_read_back(cli, family, file, options):
    known = cli(f"generate {family}").json["known"]
    assert cli(f"generate {family} -o {file}").code == 0
    assert (
        cli(f"solve {options} {file} --json --plot p.png").json["objective"] == known["objective"]
    )


def test_generate_writes_models(cli):
    assert "as non-edges" in cli("generate clique-no -o m.lp").err
    assert "at_least_k" in Path("m.lp").read_text()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("reduce clique g.clq --to diverse-set", "give --k"),
        ("reduce clique g.clq --to 3dm", "it reduces to diverse-set, diverse-lcs"),
        ("reduce clique g.clq --k 2 --to diverse-set --padding 2", "no option --padding"),
        ("reduce clique g.clq --k 2 --to diverse-lcs --max-size 99", "past the limit of 99"),
        ("generate 3dm-no -o x.clq", "cannot hold"),
        ("lift plain.json r.json", "does not say what it was reduced from"),
        ("validate lcs --command no-such-program", "cannot find the program"),
        ("validate lcs --trials 0", "from 1 up"),
    ],
)
def test_bad_input(cli, line, cause):
    Path("g.clq").write_text(TRIANGLE)
    seqopt.LCS(["A", "A"]).save("plain.json")
    seqopt.solve(seqopt.LCS(["A", "A"])).save("r.json")
    done = cli(line)
    assert done.code == 2
    assert cause in done.err


def test_an_answer_to_another_question_is_not_lifted(cli):
    cli("reduce lcs -s ABAC -s BACA --to clique -o reduced.json")
    cli("solve reduced.json --k 4 -o no.json")
    cli("solve reduced.json --k 2 -o yes.json")
    mismatch = "the result is for k = 4, but the instance has none"
    assert mismatch in cli("lift reduced.json no.json").err
    assert mismatch in cli("verify reduced.json no.json").out
    lifted = cli("lift reduced.json yes.json --json").json
    assert (lifted["status"], lifted["bound"]) == ("feasible", None)


def test_a_no_that_the_known_answer_refutes_is_not_lifted(cli):
    for twin in ("yes", "no"):
        cli(f"generate clique-{twin} --n 8 --k 4 --to diverse-set -o {twin}.json")
    cli("solve no.json -o result.json")
    assert cli("lift yes.json result.json").code == 1
    assert "taken on trust" in cli("lift no.json result.json").out
