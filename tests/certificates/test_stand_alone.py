"""check.pyz, as a referee runs it: on honest files, and on broken and hostile ones."""

import ast
import gzip
import json
import resource
import sys

import pytest

import seqopt
from support import ROOT, python

CAP_BYTES = 700_000_000
INSTANCE = b'{"format": 1, "problem": "lcs", "strings": ["ABACD", "BACAD"]}'
HEAD = b'{"format":1,"problem":"lcs","kind":"recompute","bound":4,"solution":null}\n'
CLOSED_SET = HEAD.replace(b"recompute", b"closed-set") + b"[0,1]\n[]\n"


@pytest.fixture(scope="module")
def checker(tmp_path_factory):
    seqopt.write_checker(path := tmp_path_factory.mktemp("checker") / "check.pyz")
    return path


@pytest.fixture
def referee(checker, tmp_path):
    """Run the checker, with little memory, on two files. None stands for a file as it is."""

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES))

    def run(instance, certificate, *flags):
        for name, data in [("i.json", instance), ("c.jsonl", certificate)]:
            if data is not None:
                (tmp_path / name).write_bytes(data)
        arguments = ("-I", "-S", checker, "i.json", "c.jsonl", *flags)
        return python(*arguments, cwd=tmp_path, preexec_fn=cap)

    return run


def require_refusal(done, code, cause):
    assert (done.returncode, done.stdout) == (code, ""), done.stderr
    assert cause in done.stderr
    assert done.stderr.count("\n") == 1


@pytest.mark.parametrize(
    "saved",
    [
        lambda data: data,
        gzip.compress,
        lambda data: data.decode().encode("utf-16"),
        lambda data: b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n\r\n"),
        lambda data: data.replace(b"\n", b"\r"),
    ],
)
def test_an_honest_certificate_however_it_is_saved(referee, saved):
    done = referee(saved(INSTANCE), saved(HEAD + b"[0, 1]\n"))
    proved = {"problem": "lcs", "status": "unknown", "objective": None, "bound": 4}
    assert (done.returncode, proved.items() <= json.loads(done.stdout).items()) == (0, True)


# For each file: how to make it, the exit code, and words of the message.
BROKEN = {
    "empty": (lambda: b"", 2, "empty"),
    "cut in its first line": (lambda: HEAD[:40], 2, "cut short"),
    "cut in a line that is not needed": (lambda: HEAD + b"[0,1]\n[0,", 2, "line 3"),
    "cut gzip": (lambda: gzip.compress(HEAD)[:-9], 2, "ended before"),
    "not text": (lambda: bytes(range(128, 256)), 2, "not UTF-8"),
    "no object": (lambda: b"[1]\n", 2, 'field "format"'),
    "nested": (lambda: HEAD + b"[" * 1_000_000, 2, "nested too deeply"),
    "gzip bomb": (lambda: gzip.compress(b" " * 10**7) * 1000, 2, "more than 100,000,000 bytes"),
    "many small lists": (lambda: HEAD + b"[" + b"[]," * 33_000_000 + b"[]]", 2, "items"),
    "huge integer": (lambda: HEAD.replace(b":4", b":" + b"9" * 10**6), 2, "thousands of digits"),
    "long integer": (lambda: HEAD.replace(b":4", b":" + b"9" * 99), 2, "at most 30 digits"),
    "huge exponent": (lambda: HEAD.replace(b":4", b":1e9999"), 2, "at most 30 digits"),
    "infinite": (lambda: HEAD.replace(b":4", b":Infinity"), 2, "no number"),
    "true for a number": (lambda: HEAD.replace(b":4", b":true"), 2, "expected a number"),
    "two bounds": (lambda: HEAD.replace(b'"bound"', b'"bound":3,"bound"'), 2, "field twice"),
    "newer": (lambda: HEAD.replace(b":1", b":2"), 2, "reads format 1"),
    "unknown kind": (lambda: HEAD.replace(b"recompute", b"trust"), 2, "the kinds for lcs"),
    "duals": (lambda: HEAD.replace(b"recompute", b"duals"), 2, "seqopt verify --certificate"),
    "another problem": (lambda: HEAD.replace(b"lcs", b"scs"), 1, "not for the instance's"),
    "too tight": (lambda: HEAD.replace(b":4", b":3") + b"[0,1]", 1, "line 1: it proves only"),
    "no solution at all": (lambda: HEAD.replace(b":4", b":null"), 1, "proves only the bound 4"),
    "two values in a line": (lambda: HEAD + b"[0,1] [0,1]", 2, "more follows"),
    "text for a state": (lambda: CLOSED_SET + b'"400"', 2, "expected a list"),
    "a short state": (lambda: CLOSED_SET + b"[4,0]", 1, "a value and 2 whole numbers"),
    "a huge position": (lambda: CLOSED_SET + b"[4,0,%d]" % 2**64, 1, "a value and 2 whole numbers"),
    "a fractional value": (lambda: CLOSED_SET + b"[3.5,0,0]", 2, "expected a whole number"),
    "a solution of gigabytes as a list": (
        lambda: HEAD.replace(b"null", b'{"subsequence":"%s"}' % ("ж".encode() * 20_000_000)),
        1,
        "not in sequence 1",
    ),
    "negative index": (lambda: HEAD + b"[-1,0]", 1, "line 2"),
}


@pytest.mark.parametrize(("make", "code", "cause"), BROKEN.values(), ids=BROKEN)
def test_a_broken_certificate_is_refused_in_one_line(referee, make, code, cause):
    require_refusal(referee(INSTANCE, make()), code, cause)


@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        (INSTANCE[:30], "cut short"),
        (INSTANCE.replace(b'"strings"', b'"strings": ["A", "A"], "strings"'), "field twice"),
        (INSTANCE.replace(b"lcs", b"knapsack"), "seqopt verify"),
        (INSTANCE.replace(b'"ABACD"', b"[[]]"), "symbols"),
        (b'{"a":' * 100_000, "nested too deeply"),
        (b'{"problem": "diverse-lcs", "strings": ["A", "A"], "K": 5}', "'K' is unknown"),
    ],
    ids=range(6),
)
def test_a_broken_instance_is_named(referee, instance, cause):
    require_refusal(done := referee(instance, HEAD), 2, cause)
    assert done.stderr.startswith("i.json: ")


def test_a_missing_file_a_folder_and_an_oversized_file(referee, tmp_path):
    require_refusal(referee(INSTANCE, None), 2, "c.jsonl: No such file")
    (tmp_path / "c.jsonl").mkdir()
    require_refusal(referee(INSTANCE, None), 2, "c.jsonl: Is a directory")
    with open(tmp_path / "i.json", "wb") as file:
        file.truncate(3 * 10**9)  # a hole, which takes no disk
    require_refusal(referee(None, None), 2, "--scale")


def test_the_limits_can_be_raised(referee):
    long_line = HEAD + b"[0,1]\n[" + b"0," * 5_000_000 + b"0]"
    require_refusal(referee(INSTANCE, long_line), 2, "--scale")
    assert referee(None, None, "--scale", 10**12).returncode == 0
    assert "from 1 up" in referee(None, None, "--scale", 0).stderr


def test_an_old_python_is_told_so(checker):
    script = f"import runpy, sys; sys.version_info = (3, 9); runpy.run_path({str(checker)!r})"
    require_refusal(python("-I", "-S", "-c", script), 2, "Python 3.11 or later")


def test_a_large_alphabet_is_paid_for_before_it_fills_the_memory(referee):
    instance = {"problem": "lcs", "strings": [list(range(115_000))] * 2}
    require_refusal(referee(json.dumps(instance).encode(), HEAD), 2, "too many steps")


def faults_in(source, depth=1):
    """What in a module at this depth imports from outside, or could make a float."""
    for node in ast.walk(ast.parse(source)):
        modules = []
        if isinstance(node, ast.Import):
            modules = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and not 0 < node.level <= depth:
            modules = ["." * node.level + (node.module or "")]
        yield from (name for name in modules if name.split(".")[0] not in sys.stdlib_module_names)
        if isinstance(node, ast.Div):
            yield "/"
        elif isinstance(node, ast.Constant) and isinstance(node.value, float):
            yield repr(node.value)
        elif {getattr(node, key, None) for key in ("id", "attr", "name")} & FLOATING:
            yield "float"


FLOATING = {"float", "inf", "nan", "sqrt", "log", "log2", "exp", "truediv"}


def test_the_checker_has_only_the_standard_library_and_no_floats():
    bad = "import numpy\nfrom ..runtime import a\nx /= 0.5\ny = math.inf"
    assert set(faults_in(bad)) == {"numpy", "..runtime", "/", "0.5", "float"}
    files = list((ROOT / "checker").rglob("*.py"))
    assert len(files) > 8
    for path in files:
        depth = len(path.relative_to(ROOT / "checker").parts)
        assert list(faults_in(path.read_text(), depth)) == [], path
