from pathlib import Path

import pytest

PAIR = "-s ABABCDDEE -s ABCBAEEDD"
ALL = ["ABADD", "ABAEE", "ABBDD", "ABBEE", "ABCDD", "ABCEE"]


def test_all_lcs_counts_lists_and_samples(cli):
    document = cli(f"all-lcs {PAIR} --list 4 --json").json
    assert (document["length"], document["count"], document["strings"]) == (5, "6", ALL[:4])
    assert set(cli(f"all-lcs {PAIR} --sample 99 --json").json["strings"]) == set(ALL)
    assert cli(f"all-lcs {PAIR} --list 0 --json").json["strings"] == []
    assert cli(f"all-lcs {PAIR}").out.split()[-6:] == ALL


def test_the_strings_are_lined_up_and_their_differences_marked(cli):
    out = cli("solve diverse-set -s ABCD -s ABDD -s XBCY --k 2").out
    assert " 1  ABDD\n 2  XBCY\n    ^ ^^\n" in out


@pytest.mark.parametrize(
    ("options", "status", "objective"),
    [
        ("--k 3 --measure sum", "optimal", 7),
        ("--k 3 --measure min", "optimal", 1),
        ("--k 3 --measure min --threshold 2", "infeasible", None),
        ("--k 7", "infeasible", None),
        ("--k 5 --measure sum --epsilon 0.01", "optimal", 20),
    ],
)
def test_solve_and_verify(cli, options, status, objective):
    result = cli(f"solve diverse-lcs {PAIR} {options} --json -o r.json --save-instance i.json").json
    assert (result["status"], result["objective"]) == (status, objective)
    assert cli("verify i.json r.json --json").json["confirmed"]


def test_options_override_an_instance_file(cli):
    cli(f"solve diverse-lcs {PAIR} --save-instance i.json")
    assert cli("solve i.json --k 4 --measure sum --json").json["objective"] == 13


def test_a_graph_from_a_file(cli):
    Path("g.dag").write_text("from,to,label\ns,a,X\ns,b,X\ns,b,Y\na,t,P\nb,t,Q\n")
    assert cli("solve diverse-set g.dag --json").json["solution"]["strings"] in (
        ["XP", "YQ"],
        ["YQ", "XP"],
    )
    Path("g.dag").write_text("s a X\na s Y\n")
    assert "g.dag: the graph has a cycle" in cli("solve diverse-set g.dag").err


@pytest.mark.parametrize(
    "line",
    [
        f"all-lcs {PAIR}",
        "all-lcs -s A -s B",
        f"solve diverse-lcs {PAIR} --k 3",
        "solve diverse-lcs -s A -s B --k 1",
    ],
)
def test_plots(cli, line):
    assert cli(f"{line} --plot p.png").code == 0
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"solve lcs {PAIR} --k 2", "lcs has no option --k"),
        (f"solve diverse-lcs {PAIR} --k 0", "k: Input should be greater"),
        (f"solve diverse-lcs {PAIR} --measure max", "'min' or 'sum'"),
        (f"solve diverse-lcs {PAIR} -m ptas", "--measure sum only"),
        (f"solve diverse-lcs {PAIR} --measure sum --epsilon 2", "between 0 and 1"),
        (f"solve diverse-lcs {PAIR} -m paths@mip --max-size 5", "past the limit of 5"),
        ("solve diverse-set -s AB -s A", "equal lengths"),
        (f"all-lcs {PAIR} --list 1 --sample 1", "not both"),
        ("all-lcs -s A", "at least two"),
    ],
)
def test_bad_input(cli, line, cause):
    done = cli(line)
    assert done.code == 2
    assert cause in done.err
