"""The parsers that have no library: right on good files, and never a crash on damaged ones."""

import contextlib
import random
import warnings
from itertools import combinations

import numpy as np
import pytest

import seqopt
from seqopt import InputError, SeqoptWarning
from seqopt.instances.files.bulk import split_head
from seqopt.instances.files.text import TextFile
from support import DATA, needs_data, seeds

SPLINTERS = [b"\n", b" ", b",", b'"', b"\t", b"0", b"-1", b"9" * 30, b"#", b"%", b"\xff", b"e", b""]


def metis(size, edges):
    rows = (
        [u + v - w for u, v in edges if w in (u, v)] for w in range(1, size + 1)
    )  # each vertex's neighbours
    return f"% a graph\n{size} {len(edges)}\n" + "".join(" ".join(map(str, r)) + "\n" for r in rows)


def pace(size, edges):
    return f"c a graph\np tw {size} {len(edges)}\n" + "".join(f"{u} {v}\n" for u, v in edges)


def dimacs(size, edges):
    return f"p edge {size} {len(edges)}\n" + "".join(f"e {u} {v}\n" for u, v in edges)


def binary_dimacs(size, edges):
    preamble = f"c a graph\np edge {size} {len(edges)}\n"
    rows = ([(u, v) in edges for u in range(1, v + 1)] for v in range(1, size + 1))
    return f"{len(preamble)}\n{preamble}".encode() + b"".join(map(bytes, map(np.packbits, rows)))


def edge_table(size, edges):
    return "id,to,from\n" + "".join(f'{k},"{u}",{v}\n' for k, (u, v) in enumerate(edges))


def matrix_table(size, edges):
    names = range(1, size + 1)
    rows = [["", *names], *([u, *(int((u, v) in edges) for v in names)] for u in names)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


WRITERS = {
    "g.graph": metis,
    "g.gr": pace,
    "g.clq": dimacs,
    "g.clq.b": binary_dimacs,
    "edges.csv": edge_table,
    "matrix.csv": matrix_table,
}


def random_file(name, rng):
    size = rng.randint(3, 18)
    edges = [pair for pair in combinations(range(1, size + 1), 2) if rng.random() < 0.3] or [(1, 2)]
    content = WRITERS[name](size, edges)
    return edges, content.encode() if isinstance(content, str) else content


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(rng.choice([30, len(data) + 1]))
        data = data[:start] + rng.choice(SPLINTERS) + data[start + rng.choice([0, 1, 3, 999]) :]
    return data


@pytest.mark.parametrize("name", WRITERS)
def test_good_files(read, name):
    for seed in range(30):
        edges, data = random_file(name, random.Random(seed))
        assert sorted(tuple(sorted(edge)) for edge in read("clique", {name: data}).edges) == edges


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("problem", ["clique", "lcs", "3dm", "dsssp"])
def test_damaged_files_give_an_instance_or_an_input_error(name, problem):
    own = {"node_cost": 1} if problem == "dsssp" else {}
    for rng in map(random.Random, range(300 if problem == "clique" else 50)):
        file = TextFile(name, damaged(random_file(name, rng)[1], rng))
        ignored = warnings.catch_warnings(action="ignore", category=SeqoptWarning)
        with ignored, contextlib.suppress(InputError):
            assert seqopt.read_instance(problem, file, **own).problem == problem


@pytest.mark.parametrize("name", ["g.graph", "g.gr", "g.clq", "g.clq.b"])
def test_a_file_cut_short_is_refused(read, name):
    content = WRITERS[name](9, list(combinations(range(1, 10), 2)))
    with pytest.raises(InputError):
        read("clique", {name: content[:-6]})


@needs_data
def test_a_published_binary_graph():
    instance = seqopt.read_instance("clique", DATA / "dimacs" / "brock200_1.clq.b")
    assert instance.summary() == "200 vertices, 14,834 edges"


@pytest.mark.parametrize("name", ["g.gr", "g.clq", "numbers.csv", "names.txt"])
def test_a_long_file_is_read_in_bulk_as_it_is_line_by_line(name, monkeypatch):
    def outcome(data, head_characters):
        monkeypatch.setattr("seqopt.instances.files.bulk.HEAD_CHARACTERS", head_characters)
        with warnings.catch_warnings(action="ignore", category=SeqoptWarning):
            try:
                return seqopt.read_instance("clique", TextFile(name, data))
            except InputError as error:
                return str(error)

    edges = [pair for pair in combinations(range(1, 16), 2) if sum(pair) % 3]
    text = {
        "numbers.csv": "to,from,weight\n" + "".join(f"{u},{v},{u * v}\n" for u, v in edges),
        "names.txt": "".join(f"n{u} {v}\n" for u, v in edges),
    }.get(name) or WRITERS[name](15, edges)
    assert len(outcome(text.encode(), 100).edges) == len(edges)
    assert split_head(TextFile(name, text.encode()))[1]
    for rng in map(random.Random, seeds(300)):
        data = text[:200].encode() + damaged(text[200:].encode(), rng)
        assert outcome(data, 100) == outcome(data, 10**6)
