"""Each kind of sequence file, in the layouts of its writers and with its usual damage."""

import contextlib
import io
import random
import warnings
from pathlib import Path

import openpyxl
import pytest

import seqopt
from seqopt import InputError, SeqoptWarning
from seqopt.instances.files.text import TextFile

FOLDER = Path(__file__).parent / "as-saved"
BASES = "ORIGIN\n        1 acgtacgtac gt\n//\n"
GENBANK = f"LOCUS       one 12 bp DNA\n{BASES}"
MSF = "PileUp\n\n MSF: 4 Type: N Check: 0 ..\n Name: a oo Len: 4\n Name: 1 Len: 4\n//\n"
ROWS = "a ACGTACGTAC\nb ACGTACGTAA\n"


def nexus(options, rows, more=""):
    data = f"dimensions ntax=2 nchar=4; format {options};\nmatrix\n{rows}\n;"
    return f"#NEXUS\nbegin data;\n{data}\nend;\n{more}"


def sequences(text, name="input.txt", **options):
    """The sequences, and the warnings as one text."""
    data = text if isinstance(text, bytes) else text.encode()
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = seqopt.read_sequences(TextFile(name, data), **options)
    return found, "\n".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        (">a\nA~C_G\n>b\nA.C-\n", ["ACG", "AC"], ""),
        (">a\nMK*L*-\n>b\nMK\n", ["MK*L", "MK"], "final *"),
        (">a\nACGT\n>b\n..A.\n", ["ACGT", "A"], "dots are read as gaps"),
        (">a\n-CG TAC GT\n>b\nACG -AC\n", ["CGTACGT", "ACGAC"], ""),
        ("#2\t1\n>101\nMK\n\0>102\nMaL\n\0", ["MK", "MAL"], ""),
        (">ss_dssp\nC-H\n>sa_dssp\nABC\n>a\nMKL\n", ["MKL"], "ss_dssp, sa_dssp"),
        ("2 4\nHomo sapiens  AC\nGT\nPan\nAC.A\n", ["ACGT", "ACGA"], ""),
        ("2 4 I\na\nb\n1\nAC\n.G\n3\nGT\n..\n", ["ACGT", "AGGT"], ""),
        ("2 4 G\nG 2\n1122\na  ACGT\nb  AC?T\n", ["ACGT", "ACT"], "missing data"),
        ("2 4\na AC\nb AG\n\na GT\nb TT\n", ["ACGT", "AGTT"], ""),
        ("2 4\na AC 2\nGT 4\nb AG 2\nTT 4\n", ["ACGT", "AGTT"], ""),
        ("2 4\na A..T\nb AC.T\n", ["AT", "ACT"], "a dot is read as a gap"),
        ("2 4\nalpha 0110\nbeta 0100\n", ["0110", "0100"], ""),
        (f"2 10\n{ROWS}\nFrom a survey.\n", ["ACGTACGTAC", "ACGTACGTAA"], "skipped the text"),
        (f"2 10\n{ROWS}2 10\n{ROWS}", ["ACGTACGTAC", "ACGTACGTAA"], "further data sets"),
        (f"{MSF}  1  2\na AC\n1 ~C\n\na GT\n1 .T\n", ["ACGT", "CT"], ""),
        (nexus("datatype=dna missing=N gap=.", "a A.nT\nb ACNT"), ["AT", "ACT"], "missing data"),
        (nexus("datatype=dna matchchar=.", "a ACGT\nb ..A."), ["ACGT", "ACAT"], ""),
        (nexus('datatype=standard symbols="01"', "a 0110\nb 01-0"), ["0110", "010"], ""),
        ("# STOCKHOLM 1.0\n#=GF SQ 3\na AC\nb AG\n//\n", ["AC", "AG"], "declares 3"),
        ("CLUSTAL W\n\na  ACGTACGTAC GT\nb  ACGT------ -T\n", ["ACGTACGTACGT", "ACGTT"], ""),
        (f"Sent by a colleague\n{GENBANK}", ["ACGTACGTACGT"], "outside the GenBank records"),
        (GENBANK.removesuffix("//\n"), ["ACGTACGTACGT"], "no // ends"),
        (">a\n1 -2 3\n>b\n3 +1 2\n", [["1", "2", "3"], ["3", "1", "2"]], "signs are dropped"),
        (">a\n1 2\n3\n>b\n3 1 2\n", [["1", "2", "3"], ["3", "1", "2"]], ""),
        ("# two\n>a\n# first\n1 2$ 3 $ # last\n", [["1", "2", "3"]], "chromosomes are joined"),
        ("// two\n>a\nx y)\n>b\ny g|1 |\n", [["x", "y"], ["y", "g|1"]], "circular"),
        (">a\n1 2 $\n>b\n2 1\n", [["1", "2"], ["2", "1"]], "cut short"),
        (">a\ncox1 nad2\n>b\nnad2 cob\n", [["cox1", "nad2"], ["nad2", "cob"]], ""),
        ("<s> a </s>\n<s> b </s>\n", ["<s> a </s>", "<s> b </s>"], ""),
        ("one ACGT\ntwo ACGA\n", ["one ACGT", "two ACGA"], "--columns 2"),
        (">a\n10\n2\n$\n", [["10", "2"]], ""),
        ("(()())\n(())\n", ["(()())", "(())"], ""),
        ("\x1b[32mAC\x1b[0m\n", ["\x1b[32mAC\x1b[0m"], "colour codes"),
        ("id,seq\na,ACGT\nb,n/a\n", ["ACGT", "n/a"], "missing value"),
    ],
)
def test_what_is_read_and_what_is_said(text, expected, warning):
    found, said = sequences(text)
    assert found == expected
    assert warning in said if warning else not said


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"3 10\n{ROWS}", "3 sequences of 10"),
        (f"2 10\n{ROWS}c ACGTACGTAA\n", "2 sequences of 10"),
        ("2 4\nalpha   ACGTAC\nbeta    ACGTAA\n", "2 sequences of 4"),
        ("2 3\n>\nant\nMKL*\n>\nbee\nMKV*\n", "2 sequences of 3"),
        ("2 4 P\na  ACGT\nb  ACGA\n3 1 1 2\n", "site patterns"),
        (f"{MSF}a ACGT\n1 ACG\n", "row 1 declares 4 symbols but holds 3"),
        (f"{MSF}a ACGT\n1 ACGT\nc ACGT\n", "no Name: c"),
        (GENBANK.replace("12", "112"), "declares 112 symbols but holds 12"),
        (GENBANK.replace(" 12", "_cov_1.513"), "declares 513 symbols but holds 12"),
        ("LOCUS       one 12 bp\nCONTIG      join(A1:1..12)\n//\n", "no sequence"),
        (f"{GENBANK}>b\nACGT\n", "line 5: a sequence outside the records"),
        (
            nexus("datatype=dna", "a ACGT\nb ACGT", nexus("datatype=dna", "a AAAA\nb CCCC")[7:]),
            "several",
        ),
        (nexus("datatype=dna transpose", "a ACGT\nb ACGT"), "transposed"),
        ("CLUSTAL W\n\n", "holds no sequences"),
        (">a\n7 9 7\n>b\n9 7\n", "quality scores.*--format grimm"),
        (">a\n1 2 $\n>b\n", "line 3: the genome b has no genes"),
        (">a\nAC\n\0\0\0", "NUL"),
    ],
)
def test_a_file_that_contradicts_itself_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        sequences(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("<!DOCTYPE html>\n<p>Not found\n", "HTML"),
        ("<set>\n<seq>ACGT</seq>\n</set>\n", "XML"),
        ('[\n"ACGT",\n"AGT"\n]\n', "JSON"),
        ("```\nACGT\nAGT\n```\n", "Markdown"),
        ("((a:0.1,b:0.2):0.1,c:0.3);\n", "Newick"),
        ("1 -2 3 $\n3 2 1 $\n", "gene orders"),
        ("A title\n\nx  Length: 4  Check: 748 ..\n\n 1 ACGT\n", "GCG"),
    ],
)
def test_another_format_is_named_and_can_be_forced(text, name):
    with pytest.raises(InputError, match=f"looks like .*{name}.*--format text"):
        sequences(text)
    lines = [line.strip() for line in text.splitlines() if line]
    assert sequences(text, format="text")[0] == lines


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("LOCUS       pUC 19 (new)    12 bp ds-DNA     circular     07-juin-2022", "pUC 19 (new)"),
        ("LOCUS       NODE_1_cov_3.6612 bp   DNA linear\n08-APR-2021", "NODE_1_cov_3.66"),
        ('LOCUS\tone\t12bp\nACCESSION   .\nFEATURES\n  gene  <>\n  /note="open', "one"),
        ("LOCUS one 12 bp\nACCESSION   X1 X2\nVERSION     X1.2  GI:3", "X1.2"),
        ("LOCUS       one", "one"),
    ],
)
def test_genbank_headers(read, header, name):
    instance = read("lcs", {"a.txt": f"{header}\n{BASES}" * 2})
    assert (instance.strings, instance.names) == (["ACGTACGTACGT"] * 2, [name] * 2)


@pytest.mark.parametrize("interleaved", [False, True])
@pytest.mark.parametrize("name", ["{:<10}", "{}_a_long_name ", "{} x  ", "{}\n"])
def test_random_phylip_files_are_never_misread(name, interleaved):
    read_right = 0
    for rng in map(random.Random, range(60)):
        count, length, width = rng.randint(2, 5), rng.randint(1, 40), rng.randint(5, 30)
        rows = ["".join(rng.choices("ACGT-", k=length)) for _ in range(count)]
        lines = [[row[k : k + width] for k in range(0, length, width)] for row in rows]
        for row, label in zip(lines, ["ant", "bee", "cat", "dog", "eel"], strict=False):
            row[:1] = (name.format(label) + row[0]).split("\n")
        groups = zip(*lines, strict=True) if interleaved else lines
        text = f"{count} {length}\n" + "\n\n".join(map("\n".join, groups))
        try:
            assert sequences(text, "a.phy", keep_gaps=True)[0] == rows, text
            read_right += 1
        except InputError as error:
            assert "two ways" in str(error), text  # noqa: PT017
    assert read_right >= 50


@pytest.mark.parametrize("pattern", ["*.phy", "*.msf", "*.nex", "*.sto", "*.gb"])
def test_a_file_with_counts_that_is_cut_short_is_not_read_as_another(pattern):
    for path in FOLDER.glob(pattern):
        data = path.read_bytes()
        whole = sequences(data, path.name)[0]
        for size in range(len(data) // 3, len(data)):
            with contextlib.suppress(InputError):
                assert sequences(data[:size], path.name)[0] == whole, data[:size]


@pytest.mark.parametrize("pattern", ["*.phy", "*.msf", "*.nex", "*.gb*", "*.aln", "*genomes*"])
def test_damage_gives_sequences_or_an_input_error(pattern):
    splinters = [b"", b"\n", b" ", b"0", b"9" * 30, b".", b">", b"//\n", b"$", b"-", b";"]
    for path in FOLDER.glob(pattern):
        data = path.read_bytes()
        for rng in map(random.Random, range(100)):
            start = rng.randrange(len(data))
            damaged = data[:start] + rng.choice(splinters) + data[start + rng.choice([0, 1, 40]) :]
            with contextlib.suppress(InputError):
                assert sequences(damaged, path.name)[0]


def test_keep_gaps_keeps_every_column():
    text = nexus("datatype=protein missing=x gap=~", "a M~x*\nb MKL*")
    assert sequences(text, keep_gaps=True) == (["M-?*", "MKL*"], "")


def test_gene_orders_are_words_and_meet_only_gene_orders(read):
    genomes = ">a\n10 2 $\n>b\n2 10 $\n"
    assert sequences(genomes, tokens="words")[0] == [["10", "2"], ["2", "10"]]
    assert sequences(">a\n7 9 7\n", format="grimm")[0] == [["7", "9", "7"]]
    with pytest.raises(InputError, match="gene orders, but another input does not"):
        read("lcs", {"a.txt": genomes, "b.txt": "10 2\n"})
    with pytest.raises(InputError, match=r"gene orders.*--format words"):
        read("dsssp", {"a.txt": genomes})


def workbook(value, number_format="General", *, hide_row=False):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in (["sequence"], [value], ["0110"]):
        book.active.append(row)
    book.active["A2"].number_format = number_format
    book.active.row_dimensions[2].hidden = hide_row
    book.save(out)
    return {"a.xlsx": out.getvalue()}


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [(11, "0000", "0011"), (11, "00\\-00;@", "00-11"), (7, '"ID"000', "ID007"), (0, "#00", "00")],
)
def test_numeric_cells_are_read_as_shown(read, value, number_format, shown):
    with pytest.warns(SeqoptWarning, match="cell A2.*leading zeros"):
        assert read("lcs", workbook(value, number_format)).strings[0] == shown


def test_other_cells_of_a_workbook(read):
    assert read("lcs", workbook(1101, "#,##0.00")).strings[0] == "1101"
    with pytest.warns(SeqoptWarning, match="15 digits"):
        read("lcs", workbook(11010011010011010011))
    with pytest.warns(SeqoptWarning, match="hidden or filtered"):
        read("lcs", workbook("AC", hide_row=True))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('```json\n{"problem": "lcs"}\n```\n', "Markdown fence"),
        ('// mine\n{"problem": "lcs"}', "a comment"),
        ('{"problem": "lcs",\n}', "comma after the last item"),
        ('{"problem":\xa0"lcs"}', "no-break space"),
        ('{"problem": "lcs", "strings": ["A", "A"], "strings": ["A", "C"]}', '"strings" twice'),
    ],
)
def test_a_slip_in_json_is_named(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read("lcs", {"a.json": text})
