"""The example plugin of the tutorial on recurrences."""

import pytest

import seqopt
from support import DATA, ROOT, needs_data

EXAMPLE = ROOT / "docs" / "examples" / "filled_lcs.py"


@pytest.fixture
def plugin():
    return seqopt.load_plugin(EXAMPLE)


def fillings(b, m):
    """Every string that inserting all of M into B gives. An insertion never shortens an LCS."""
    found = {b}
    for symbol in m:
        found = {s[:k] + symbol + s[k:] for s in found for k in range(len(s) + 1)}
    return found


def test_the_capped_lcs_has_the_value_of_the_best_filling(plugin):
    """The checker and both methods use one reformulation, so it is tested by the definition."""
    stream = seqopt.Stream(1)
    for _ in range(40):
        a, b, m = (stream.text("ABC", stream.below(most)) for most in (9, 6, 4))
        best = max(seqopt.lcs_length(a, filled) for filled in fillings(b, m))
        result = seqopt.solve(plugin.FilledLCS(a=a, b=b, m=m), "table@search", threads=1)
        assert (result.status, result.objective) == ("optimal", best)


def read(tmp_path, content):
    (path := tmp_path / "instance.txt").write_bytes(content)
    instance = seqopt.read_instance("filled-lcs", path)
    return instance.a, instance.b, instance.m


def test_files_are_read_as_people_save_them(plugin, tmp_path):
    saved = "\r\n4\t2 \r\nA]a!\r\n\r\n]A \r\n!!".encode("utf-16")
    assert read(tmp_path, saved) == ("A]a!", "]A", "!!")
    assert read(tmp_path, b"2 0\nAB\nBA\n\n") == ("AB", "BA", "")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "expected 4 lines"),
        (b"2 1\nAB\nAB\nBA\nA\n", "expected 4 lines .*, not 5"),
        (b"\n2 3\nAB\nBA\nAA\n", "line 2: .* 2 as that of M"),
        (b"2 1\nAB\nBA\n", "0 as that of M"),
    ],
)
def test_a_damaged_file_is_refused(plugin, tmp_path, content, cause):
    with pytest.raises(seqopt.InputError, match=cause):
        read(tmp_path, content)


@needs_data
def test_a_public_instance_is_proved_above_its_published_value_of_183(plugin):
    instance = seqopt.read_instance("filled-lcs", DATA / "filled-lcs" / "200_4_1.txt")
    result = seqopt.solve(instance, threads=1)
    assert (result.status, result.objective) == ("optimal", 184)
