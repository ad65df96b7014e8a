import gzip
import unicodedata

import pytest

from seqopt import InputError, SeqoptWarning, read_instance, read_sequences
from support import DATA, needs_data

pytestmark = pytest.mark.filterwarnings("ignore::seqopt.SeqoptWarning")

CLEAN = {
    "fasta": (">one café\nACGT\nAC\n>one\nGGT\n", ["ACGTAC", "GGT"]),
    "text": ("café au lait\nthé\n", ["café au lait", "thé"]),
    "mlcs": ("2\t4\n3\tACG\n2\tTT\n", ["ACG", "TT"]),
}
SAVED_AS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "trailing spaces": lambda text: text.replace("\n", " \t\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.fixture
def read(tmp_path):
    def write_and_read(*contents, **options):
        paths = [tmp_path / f"input{k}" for k in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_sequences(*paths, **options)

    return write_and_read


@pytest.mark.parametrize("form", SAVED_AS)
@pytest.mark.parametrize("kind", CLEAN)
def test_a_file_reads_the_same_however_it_was_saved(read, kind, form):
    text, expected = CLEAN[kind]
    assert read(SAVED_AS[form](text)) == expected


def test_fasta_is_cleaned_unless_the_user_opts_out(read):
    text = ">a\nac-G.t\n;note\nAA TT\n"
    assert read(text) == ["ACGTAATT"]
    assert read(text, keep_case=True) == ["acGtAATT"]
    assert read(text, keep_gaps=True) == ["AC-G.TAATT"]


def test_tokens(read):
    assert read("a b\nc  d\n", tokens="words") == [["a", "b"], ["c", "d"]]
    assert read("a b\nc\n", "> d\n", tokens="words") == [["a", "b", "c"], [">", "d"]]
    assert read("a b\n  c\n", "d\n", tokens="lines") == [["a b", "  c"], ["d"]]


def test_records_count_from_one_across_files(read):
    assert read("A\nB\n", "C\nD\n", records="4,1-2") == ["D", "A", "B"]
    assert read("A\nB\n", records=[2]) == ["B"]


def test_benchmark_bytes_are_symbols_even_where_unicode_has_spaces(read):
    assert read(b"2 9\n3 \x85a\xa0\n2 \x81\x80\n") == ["\x85a\xa0", "\x81\x80"]


def test_lines_of_numbers_are_not_taken_for_a_benchmark(read):
    assert read("2 4\n3 1\n") == ["2 4", "3 1"]


def test_assumptions_are_announced(read):
    with pytest.warns(SeqoptWarning, match="line 2.*Windows-1252"):
        read("a\né\n".encode("cp1252"))
    with pytest.warns(SeqoptWarning, match="skipped the text before"):
        assert read("My notes\n>a\nAC\n") == ["AC"]


def test_another_code_page_is_read_when_named(read):
    assert read("привет\n".encode("cp1251"), encoding="cp1251") == ["привет"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "holds no sequences"),
        ("ACGT\n>b\nAC\n", "line 1: a sequence with no '>' header"),
        (">a\nACGT>b\nAC\n", "line 2: '>' inside a sequence"),
        (">a\n1 acgt acgt\n", "line 2: a position number"),
        (">a\nAC\nA,C\n", "line 3: ',' is no FASTA residue"),
        ("@r\nACGT\n+\nIII\n", "FASTQ"),
        ("2 4\n3 ACG\n3 AC\n", "line 3: declares 3 symbols but holds 2"),
        ("3 4\n3 ACG\n2 AC\n", "line 1: declares 3 strings"),
        ("a\nпривет\n".encode("cp1251"), "line 2: .*--encoding"),
        ("é\n".encode() + b"\xe9\n", "mixes UTF-8"),
        (b"AC\nGTACGTACGT\0A", "line 2: a NUL byte"),
        (gzip.compress(b"ACGT" * 50, mtime=0)[:-6], "damaged gzip"),
        (b"PK\x03\x04abc", "zip archive"),
    ],
)
def test_a_wrong_file_is_named_with_line_and_cause(read, content, cause):
    with pytest.raises(InputError, match=f"input0.*{cause}"):
        read(content)


@pytest.mark.parametrize("records", ["0", "3", "2-1", "x", ""])
def test_wrong_record_numbers(read, records):
    with pytest.raises(InputError, match="records"):
        read("A\nB\n", records=records)


@needs_data
def test_four_spellings_of_one_real_record():
    sequences = read_sequences(*sorted((DATA / "fasta").glob("aster*.pro")))
    assert len(sequences) == 4
    assert {len(sequence) for sequence in sequences} == {107}
    assert len(set(sequences)) == 1


@needs_data
def test_every_real_fasta_file_agrees_with_a_naive_reading():
    paths = [path for path in (DATA / "fasta").iterdir() if not path.name.startswith("aster")]
    assert len(paths) >= 8
    for path in paths:
        data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        bodies = [record.partition("\n")[2] for record in ("\n" + data.decode()).split("\n>")[1:]]
        assert read_sequences(path) == ["".join(b.split()).replace("-", "").upper() for b in bodies]


@needs_data
def test_every_real_benchmark_file_has_the_size_in_its_name():
    paths = list((DATA / "mlcs").glob("*.rat"))
    assert len(paths) == 20
    for path in paths:
        _, count, length = map(int, path.stem.split("_"))
        assert [len(sequence) for sequence in read_sequences(path)] == [length] * count
    sequences = read_sequences(DATA / "mlcs" / "20123_5000_10_100")
    assert [len(sequence) for sequence in sequences] == [5000] * 10
    raw = (DATA / "mlcs" / "20123_5000_10_100").read_bytes().split()[3::2]
    assert [sequence.encode("latin-1") for sequence in sequences] == raw


def test_a_first_line_that_starts_with_zero_is_no_phylip_header(tmp_path):
    """Biopython's parser never returns from this text."""
    (path := tmp_path / "g.txt").write_text("0 2\n2 b\nAC 0\nAC 1\n")
    assert len(read_instance("clique", path).edges) == 4
