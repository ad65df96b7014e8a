"""Files as the field's tools write them give the right optimum, and say how they were read."""

import csv
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from scipy import sparse

import seqopt
from seqopt import InputError

FOLDER = Path(__file__).parent / "as-saved"
EXPECTED = list(csv.DictReader((FOLDER / "expected.tsv").read_text().splitlines(), delimiter="\t"))
GENES = ">gi|1|emb|Z78533.1| first\nACGT\n>second\nAGT\n>third\nCCCC\n"
# Where expected.tsv allows a refusal or a warning, these say which is given, and with what cause.
REFUSALS = {
    "scores.qual": "quality scores",
    "tiny-seq.xml": "looks like XML.*--format text",
    "hitting-set.hgr": "hitting set",
}
WARNINGS = {
    "weighted.clq": "weights.*not used",
    "out.timed-contacts": "not used",
    "lone-header.csv": "read as a header",
    "number-cells.xlsx": "leading zeros",
    "own-missing.nex": "missing data",
    "final-stop.faa": r"final \*",
}


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_the_right_optimum(cli, case):
    name, expected = case["file"], case["objective"]
    outcome = cli(f"solve {case['problem']} {case['options']} --json", FOLDER / name)
    message = " ".join(outcome.err.split())
    if name in REFUSALS or expected == "refused":
        assert expected.endswith("refused")
        assert outcome.code == 2
        assert re.search(REFUSALS[name], message), message
        return
    assert outcome.code == 0, message
    assert outcome.json["status"] == "optimal"
    assert outcome.json["objective"] == int(re.match(r"\d+", expected)[0])
    if name in WARNINGS or expected.endswith(", warns"):
        assert re.search(WARNINGS[name], message), message


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("k4.gml", ["GML", "5 vertices, 7 edges"]),
        ("k5-metis.graph", ["METIS", "5 vertices, 10 edges"]),
        ("labelled-matrix.csv", ["an adjacency matrix"]),
        ("kalign.aln", ["Clustal", "2 sequences"]),
        ("two-reads.fastq", ["FASTQ", "2 sequences"]),
    ],
)
def test_show_and_solve_say_what_was_read(cli, name, words):
    problem = next(case["problem"] for case in EXPECTED if case["file"] == name)
    for line in ("show", f"solve {problem} --method brute-force"):
        text = cli(line, FOLDER / name).out
        assert all(word in text for word in words), text


def test_records_by_id(cli):
    Path("genes.fa").write_text(GENES)
    shown = cli("show genes.fa --records third,Z78533.1,2 --json").json
    assert [record["item"] for record in shown["first"]] == ["CCCC", "ACGT", "AGT"]
    assert "did you mean second?" in cli("show genes.fa --records secnod").err


def test_two_readings_are_both_shown_and_columns_picks_one(read):
    files = {"g.csv": "7,a,b\n8,b,c\n9,a,c\n"}
    with pytest.raises(InputError, match=r"--columns 2,3 \(a b\) or --columns 1,2 \(7 a\)"):
        read("clique", files)
    assert read("clique", files, columns="2,3").edges == [("a", "b"), ("b", "c"), ("a", "c")]


@pytest.mark.parametrize(
    ("problem", "text", "likely"),
    [
        ("clique", "graph G {\n a -- b\n b -- c\n}\n", "DOT"),
        ("clique", "<nodes>\n<node a>\n</nodes>\n", "XML"),
        ("clique", "a b\nb c d e\n", "--format adjacency"),
        ("lcs", "##maf version=1\na score=1\ns x 0 2 + 2 AC\n", "MAF"),
        ("lcs", "graph [\n node [\n id 1\n ]\n]\n", "a graph"),
    ],
)
def test_an_unknown_format_is_not_swallowed(read, problem, text, likely):
    with pytest.raises(InputError, match=likely):
        read(problem, {"file.txt": text})


@pytest.mark.parametrize(
    "text",
    [
        "It was the best of times,\nit was the worst of times.\n",
        "def graph(x):\n    return [x, {}]\n",
        "@decorator\nclass A: pass\n",
        "ID cards are needed.\nBring one.\n",
    ],
)
def test_prose_and_source_code_stay_text(read, text):
    assert read("lcs", {"a.txt": text}).strings == [line.strip() for line in text.splitlines()]


def test_python_objects_with_one_meaning():
    records = [SeqRecord(Seq("ACGT"), id="a"), SeqRecord(Seq("AGT"), id="b")]
    assert seqopt.LCS(records) == seqopt.LCS(["ACGT", "AGT"], names=["a", "b"])
    assert seqopt.LCS(pd.Series(["ACGT", "AGT"])).strings == ["ACGT", "AGT"]
    assert seqopt.lcs_length(Seq("ACGT"), records[1]) == 3
    assert seqopt.lcs_length(pd.Series([5, 6, 7], index=[2, 1, 0]), [5, 7]) == 2
    path = sparse.csr_array(np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]]))
    assert seqopt.Clique(path) == seqopt.Clique([(0, 1)], vertices=[0, 1, 2])
    with pytest.raises(InputError, match=r"\(0, 1\) but not \(1, 0\)"):
        seqopt.Clique(sparse.csr_array(np.array([[0, 1, 0], [0, 0, 0], [1, 0, 0]])))


@pytest.mark.parametrize("missing", [None, float("nan"), pd.NA])
def test_a_missing_value_is_an_error_that_names_the_place(missing):
    with pytest.raises(InputError, match=r"edges.*1.*missing"):
        seqopt.Clique([("a", "b"), ("b", missing)])
    with pytest.raises(InputError, match=r"strings.*1.*missing"):
        seqopt.LCS([["a"], ["a", "b", missing]])
    if missing is not None:
        with pytest.raises(InputError, match=r"sequence 2 .* position 2"):
            seqopt.lcs_length(["a"], ["a", "b", missing])
