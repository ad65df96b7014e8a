"""Each kind of graph file gives the graph that it holds, or a message that names the cause."""

import contextlib
import json
import random
import warnings
from itertools import combinations

import networkx as nx
import pytest

import seqopt
from seqopt import InputError, SeqoptWarning
from seqopt.instances.files.text import TextFile

TRIANGLE = [(1, 2), (1, 3), (2, 3)]
ABC = [("a", "b"), ("a", "c"), ("b", "c")]
NODES = '<node id="1"/><node id="2"/><node id="3"/>'
EDGES = "".join(f'<edge source="{u}" target="{v}"/>' for u, v in TRIANGLE)
SPLINTERS = ["\n", " ", '"', "\t", "0", "-1", "9" * 30, "²", "#", "%", "*", ":", "<", "[", ""]


def pairs(edges):
    return set(map(frozenset, edges))


def graphml(body, attributes="", keys=""):
    return f"<graphml>{keys}<graph {attributes}>{body}</graph></graphml>"


def node_link(nodes, edges, **more):
    links = [{"source": u, "target": v} for u, v in edges]
    return json.dumps({"nodes": nodes, "links": links, **more})


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def pajek(graph, section, rows):
    return f"*Vertices {len(graph)}\n*{section}\n{lines(rows)}"


def lad(graph):
    return lines([[len(graph)], *([len(graph[u]), *(v - 1 for v in graph[u])] for u in graph)])


WRITERS = {
    "pairs.net": lambda g: pajek(g, f"Edges {g.size()}", g.edges),
    "lists.net": lambda g: pajek(g, "Edgeslist", ([u, *g[u]] for u in g)),
    "matrix.net": lambda g: pajek(g, "Matrix", nx.to_numpy_array(g, dtype=int)),
    "out.g": lambda g: f"% sym unweighted\n% {g.size()} {len(g)} {len(g)}\n{lines(g.edges)}",
    "g.sif": lambda g: lines([u, "pp", *g[u]] if g[u] else [u] for u in g),
    "g.lad": lad,
    "g.graphml": lambda g: "\n".join(nx.generate_graphml(g)),
    "g.json": lambda g: node_link([{"id": u} for u in g], g.edges),
}


def random_graph(rng):
    graph = nx.empty_graph(range(1, rng.randint(4, 12)))
    graph.add_edges_from([(1, 2), *(e for e in combinations(graph, 2) if rng.random() < 0.3)])
    return graph


@pytest.mark.parametrize("name", WRITERS)
def test_random_graphs(read, name):
    for graph in (random_graph(random.Random(seed)) for seed in range(20)):
        first = 0 if name == "g.lad" else 1
        edges = read("clique", {name: WRITERS[name](graph)}).edges
        assert pairs((u + 1 - first, v + 1 - first) for u, v in edges) == pairs(graph.edges)


@pytest.mark.parametrize("name", WRITERS)
def test_damaged_files_give_a_graph_or_an_input_error(name):
    for rng in map(random.Random, range(200)):
        text = WRITERS[name](random_graph(rng))
        start = rng.randrange(len(text))
        text = text[:start] + rng.choice(SPLINTERS) + text[start + rng.choice([0, 1, 3, 999]) :]
        ignored = warnings.catch_warnings(action="ignore", category=SeqoptWarning)
        with ignored, contextlib.suppress(InputError):
            graph = seqopt.read_instance("clique", TextFile(name, text.encode()))
            assert {end for edge in graph.edges for end in edge} <= set(graph.vertices)


@pytest.mark.parametrize(
    ("name", "text", "edges"),
    [
        ("g", "*Vertices\n0 a\n1 b\n2 c\n*Links\n0 1\n0 2 # last but one\n1 2\n", ABC),
        ("g", "# by Infomap\n*Edges\n1 2\n1 3\n2 3\n", TRIANGLE),
        ("g", "*vertices 2\n1 o'er 0 0\n2 \"a b\" 0 0\n*edges\n1 2\n", [("o'er", "a b")]),
        ("g", "*Vertices 3\n1 x\n2 x\n3 y\n*Arcs\n*Edgeslist\n1 -2 3\n2 3\n", TRIANGLE),
        ("g", "*Vertices 5 2\n*Matrix\n1 0 1\n0 1 0\n", [(1, 3), (1, 5), (2, 4)]),
        ("g", "*Network n\n*Vertices 2\n*Edges\n1 2\n*Vector v\n*Vertices 2\n.5\n.5\n", [(1, 2)]),
        ("g", "*Partition p\n*Vertices 2\n1\n1\n*Network n\n*Vertices 2\n*Edges\n1 2\n", [(1, 2)]),
        ("g", "% bip unweighted\n1 1\n1 2\n2 1\n", [("L1", "R1"), ("L1", "R2"), ("L2", "R1")]),
        ("g.sif", "a b\tpp\tc,d\te\nlone one\n", [("a b", "c,d"), ("a b", "e")]),
        ("g.sif", "a\tpp\tb\tc\nb pp c\n", ABC),
        ("g.sif", "source\tinteraction\ttarget\na\tx\tb\na\tx\tc\nb\ty\tc\n", ABC),
        ("g.lad", "3\n0\n1 2\n0\n1=b\n", [(1, 2)]),
        ("g.gr", "p ocr 2 2 2\n1 3\n2 4\n", [(1, 3), (2, 4)]),
        ("g.gr", "p ocr 2 1 2 1\n1\n3\n2\n1 3\n2 3\n", [(1, 3), (2, 3)]),
        ("g.gr", "p ds 3 3\n1 2\n1 3\n2 3\n", TRIANGLE),
        ("g", graphml(f'<node id="g"><graph>{NODES}{EDGES}</graph></node>'), TRIANGLE),
        ("g", graphml(NODES + EDGES).replace("<", "<g:").replace("<g:/", "</g:").replace(
            "<g:graphml>", '<g:graphml xmlns:g="urn:g">'), TRIANGLE),
        ("g", node_link([{"name": name} for name in "abc"], [(0, 1), (0, 2), (1, 2)]), ABC),
        ("g", node_link([{"id": [0, 1]}, {"id": "1"}], [([0, 1], "1")]), [((0, 1), "1")]),
        ("g", node_link([1, 2, 3], TRIANGLE, graph={"problem": "mine"}), TRIANGLE),
        ("g", "# Nodes: 4 Edges: 3\n1 2\n1 3\n2 3\n", TRIANGLE),
    ],
)  # fmt: skip
def test_read_without_a_word(read, name, text, edges):
    assert pairs(read("clique", {name: text}).edges) == pairs(edges)


@pytest.mark.parametrize(
    ("name", "text", "options", "warning"),
    [
        ("g", '*Vertices 3\n*Edges :1 "x"\n1 2\n*Edges :2\n1 3\n2 3\n', {}, "2 relations"),
        ("g", "*Vertices 3\n*Edges\n1: 1 2\n1: 1 3\n2: 2 3\n", {}, "2 relations"),
        ("g", "*Vertices 3\n*Edges\n1 2 1 [1-3]\n1 3\n2 3\n", {}, "times"),
        ("g", "*Vertices 3\n*Edges 2\n1 2\n1 3\n2 3\n", {}, "declares 2 edges"),
        ("g", "*Vertices 3\n1 a\n*Edges\n1 2\n1 3\n2 3\n", {}, "lists 1"),
        ("g", "*Vertices 3 1\n*Edges\n1 2\n1 3\n2 3\n", {}, "two modes"),
        ("g", "*Vertices 3\n*Matrix\n0 1 0\n0 0 1\n1 0 0\n", {}, "directed"),
        ("g", "My network\n*Vertices 3\n*Edges\n1 2\n1 3\n2 3\n", {}, "skipped the text"),
        ("g", "% sym dynamic\n1 2 1 5\n1 3 1 6\n2 3 1 7\n2 3 -1 8\n", {}, "removed"),
        ("g", "% sym unweighted\n% 3 2 2\n1 2\n1 3\n2 3\n", {}, "declares 2 vertices"),
        ("g", "% asym unweighted\n1 2\n1 3\n2 3\n", {"columns": "1,2"}, "directed"),
        ("g", "% bip unweighted\n1 2\n1 3\n2 3\n", {"format": "edges"}, "--format konect"),
        ("g", "# Nodes: 3 Edges: 5\n1 2\n1 3\n2 3\n", {}, "declares 5 edges"),
        ("g", "# mine\n% SYM positive\n1 2 4\n1 3 1\n2 3 1\n", {}, "weights"),
        ("g.txt", "1 pp 2 3\n2 pp 3\n", {}, "read as SIF"),
        ("g.txt", "1 x 2 3\n1 x 3\n2 x 3\n", {"columns": "1,3"}, "more fields"),
        ("g.sif", "1 pp 2 0.5\n1 pp 3 1\n2 pp 3 2\n", {}, "weights"),
        ("g.txt", "4\n0\n2 2 3\n2 1 3\n2 1 2\n", {}, "read as LAD"),
        ("g.lad", "4\n7 0\n7 2 2 3\n8 2 1 3\n7 2 1 2\n", {}, "labels"),
        ("g.lad", "4\n7 0\n7 2 2 5 3 5\n8 1 3 6\n7 0\n", {}, "labels"),
        ("g.graph", "3 3 0\n2\n3\n1\n", {}, "directed"),
        ("g", "p hs 3 3\n1 2\n1 3\n2 3\n", {"format": "pace"}, "no known kind"),
        ("g", graphml(NODES + EDGES, 'parse.edges="4"'), {}, "declares 4 edges"),
        ("g", graphml(NODES + EDGES.replace("/>", ' directed="true"/>', 1)), {}, "directed"),
        ("g", graphml('<node id="1"/><node id="2"/>' + EDGES), {}, "no node"),
        ("g", graphml(f'<node id="3"><graph><node id="1"/><node id="2"/></graph></node>{EDGES}'),
         {}, "group"),
        ("g", node_link([{"id": k} for k in (1, 2, 3)], [(0, 1), (0, 2), (1, 2)]), {}, "positions"),
        ("g", node_link([1, 2, 3], TRIANGLE, directed=True), {}, "directed"),
    ],
)  # fmt: skip
def test_a_triangle_with_a_warning(read, name, text, options, warning):
    with pytest.warns(SeqoptWarning, match=warning):
        assert pairs(read("clique", {name: text}, **options).edges) == pairs(TRIANGLE)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("g", "*Vertices 3\n*Edges 3\n1 2\n1 3\n", "line 2: declares 3 edges"),
        ("g", "*Vertices 3\n*Edges\n1 4\n", "line 3: vertex 4"),
        ("g", "*Vertices 3\n1 a\n2 b\n", "cut short"),
        ("g", "*Vertices 1\n1 a\n2 b\n*Edges\n1 2\n", "declares 1 vertices"),
        ("g", "*Vertices 2\n*Matrix\n0 1\n1\n", "2 by 2"),
        ("g", "*Vertices 2\n*Edges\n1 2\n*Vertices 2\n*Edges\n", "second Pajek network"),
        ("g", "*Vertices 2\n*Multilayer\n1 1 1 2\n", r"\*Multilayer"),
        ("g", "% sym unweighted\n% 5 3 3\n1 2\n1 3\n", "line 2: declares 5 edges"),
        ("g.sif", "a pp b\nb pp\n", "line 2: expected a source"),
        ("g.lad", "3\n2 1 2\n2 0 2\n", "declares 3 vertices"),
        ("g.txt", "4\n2 1 2\n2 0 2\n", "declares 4 vertices"),
        ("g.lad", "3\n2 1 2\n2 0 2\n2 0\n", "line 4: expected a degree"),
        ("g.lad", "2\n1 2\n1 1\n", "0 to 1"),
        ("g.gr", "c sets\np hs 3 1\n1 2\n", "line 2: .*hitting set.*--format pace"),
        ("g.gr", "p sp 2 1\na 1 2 5\n", "shortest path"),
        ("g.gr", "SECTION Graph\nNodes 2\nEdges 1\n", "Steiner.*--format edges"),
        ("g.hgr", "2 3\n1 2\n2 3\n", "hypergraph"),
        ("g", graphml(NODES + '<hyperedge><endpoint node="1"/></hyperedge>'), "hyperedges"),
        ("g", graphml(f'{NODES}<node id="g"><graph>{NODES}</graph></node>'), "two groups"),
        ("g", "<graphml><graph/><graph/></graphml>", "several graphs"),
        ("g", graphml(NODES + EDGES)[:-9], "not valid GraphML"),
        ("g", node_link(["a", "b"], [("a", "c")]), "'c', which is not among"),
        ("g", node_link(["a", "a"], []), "same id"),
        ("g", '{"elements": {"nodes": [], "edges": []}}', "node_link_data"),
    ],
)
def test_refused(read, name, text, cause):
    with pytest.raises(InputError, match=cause), warnings.catch_warnings(action="ignore"):
        read("clique", {name: text})


def test_columns_do_not_bypass_a_format(read):
    two_sided = read("clique", {"g": "% bip unweighted\n1 1\n"}, columns="1,2")
    assert two_sided.edges == [("L1", "R1")]
    assert pairs(read("clique", {"g": "a pp b c\nb pp c\n"}, columns="1,3").edges) == pairs(ABC)
    with pytest.raises(InputError, match=r"is Pajek.*--format edges"):
        read("clique", {"g": "*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n"}, columns="1,2")


def test_a_group_is_no_vertex_and_labels_name_the_rest(read):
    def node(name):
        return (
            f'<node id="n{name}"><data key="d"><s><NodeLabel>{name}</NodeLabel></s></data></node>'
        )

    text = graphml(f'<node id="g"><graph>{node("a")}</graph></node>{node("b")}')
    assert sorted(read("clique", {"g": text}).vertices) == ["a", "b"]


def test_a_long_konect_file(read):
    edges = list(combinations(range(1, 200), 2))
    text = f"% sym positive\n% {len(edges)} 199 199\n" + lines([*edge, 1, 7] for edge in edges)
    with pytest.warns(SeqoptWarning, match="times"):
        assert read("clique", {"out.long": text}).edges == edges


@pytest.mark.parametrize(("problem", "name"), [("3dm", "t.txt"), ("diverse-set", "t.dag")])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("%%MatrixMarket matrix coordinate integer general\n2 2 1\n1 2 1\n", "a graph"),
        ("% sym positive\n1 2 1\n", "a graph"),
        ("a -> b\nb -> c\n", "'->'"),
        ("<?xml version='1.0' ?>\n<a b c/>\n", "XML"),
    ],
)
def test_other_files_of_three_fields_are_refused(read, problem, name, text, cause):
    with pytest.raises(InputError, match=f"{cause}.*--format"):
        read(problem, {name: text})


def test_triples_that_only_look_like_something_else(read):
    assert len(read("3dm", {"t.txt": "e 1 2\ne 2 1\nf 1 1\n"}).triples) == 3
    with pytest.warns(SeqoptWarning, match="counts"):
        read("3dm", {"t.txt": "3 3 3\n1 1 1\n2 2 3\n3 3 2\n"})


def test_a_sif_file_with_commas_is_a_table(read):
    files = {"g.sif": "a,binds to the,b\na,x,c\nb,x,c\n"}
    assert read("clique", files, columns="1,3").edges == ABC
    with pytest.raises(SeqoptWarning, match="--columns 1,3"):
        read("clique", files)


def test_a_vertex_of_a_dag_is_one_in_both_columns(read):
    dag = read("diverse-set", {"g.dag": "from,to,label\n0,1.0,A\n1,2.0,C\n"})
    assert dag.edges == [("0", "1", "A"), ("1", "2", "C")]


@pytest.mark.parametrize(
    ("problem", "name", "text", "warning"),
    [
        ("3dm", "t.txt", "1 1 1\n1E+00 2 2\n", "two elements"),
        ("clique", "g.txt", "1 2\n2 NaN\n", "missing value"),
        ("diverse-set", "g.dag", "0 1 A\n01 2 C\n", "two vertices"),
        ("diverse-set", "g.dag", "My graph,,\nfrom,to,label\n0,1,A\n", "above the header"),
    ],
)
def test_doubtful_rows_get_a_warning(read, problem, name, text, warning):
    with pytest.warns(SeqoptWarning, match=warning):
        read(problem, {name: text})


def test_a_json_graph_is_no_instance_file(tmp_path):
    (path := tmp_path / "g.json").write_text(node_link([1, 2, 3], TRIANGLE))
    with pytest.raises(InputError, match="this is a graph"):
        seqopt.load_instance(path)
