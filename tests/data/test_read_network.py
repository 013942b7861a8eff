import io
import pickle

import networkx as nx
import numpy as np
import pytest

from epiwidgets import InputError, read_network

CLUB = nx.karate_club_graph()
MARKET = b"%%MatrixMarket matrix coordinate real general\n"
NAMED = nx.relabel_nodes(CLUB, "Zoë{}".format)


def written(write, graph, **options):
    content = io.BytesIO()
    write(graph, content, **options)
    return content.getvalue()


def upload(name, content):
    return {"name": name, "content": content}


UNWEIGHTED = {"bare edgelist", "adjlist"}
FORMS = {
    "edgelist": lambda graph: written(nx.write_edgelist, graph),
    "bare edgelist": lambda graph: written(nx.write_edgelist, graph, data=False),
    "weighted edgelist": lambda graph: written(nx.write_weighted_edgelist, graph),
    "graphml": lambda graph: written(nx.write_graphml, graph),
    "latin graphml": lambda graph: written(nx.write_graphml, graph, encoding="iso-8859-1"),
    "directed graphml": lambda graph: written(nx.write_graphml, graph.to_directed()),
    "gml": lambda graph: written(nx.write_gml, graph),
    "gexf": lambda graph: written(nx.write_gexf, graph),
    "pajek": lambda graph: written(nx.write_pajek, graph),
    "adjlist": lambda graph: written(nx.write_adjlist, graph),
    "multiline adjlist": lambda graph: upload(
        "a.adjlist", written(nx.write_multiline_adjlist, graph)
    ),
    "frame": nx.to_pandas_edgelist,
    "csv": lambda graph: nx.to_pandas_edgelist(graph).to_csv().encode(),
    "both directions": lambda graph: nx.to_pandas_edgelist(graph.to_directed()),
    "matrix frame": nx.to_pandas_adjacency,
    "matrix csv": lambda graph: nx.to_pandas_adjacency(graph).to_csv().encode(),
}


def links(graph):
    return set(map(frozenset, graph.edges))


@pytest.mark.parametrize("graph", [CLUB, NAMED], ids=["numbers", "names"])
@pytest.mark.parametrize("form", FORMS)
def test_whatever_networkx_writes_is_read_back(form, graph):
    found = read_network(FORMS[form](graph))
    assert list(found) == sorted(graph)
    assert links(found) == links(graph)
    for i, j, weight in graph.edges(data="weight"):
        assert found[i][j] == ({} if form in UNWEIGHTED else {"weight": weight})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 1 0\n1 0 1\n0 1 0", [(0, 1), (1, 2)]),
        ("1 2 5\n2 3 1\n3 1 7", [(1, 2), (2, 3), (1, 3)]),
        ("Ann,Bo,2\nBo,Cy,4", [("Ann", "Bo"), ("Bo", "Cy")]),
        ("1 2\n2 3", [(1, 2), (2, 3)]),
        ("a b\nc d", ["ab", "cd"]),
        ("i,j\nj,k", ["ij", "jk"]),
        ("# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3", [(1, 2), (2, 3)]),
        ("Source,Target\n#a,#b\n#b,#c", [("#a", "#b"), ("#b", "#c")]),
        ("20 1 2\n40 2 3\n60 1 3\n80 1 2", [(1, 2), (2, 3), (1, 3)]),
        ("graph [ node [ id 1 ] node [ id 2 ]" + " edge [ source 1 target 2 ]" * 2 + "]", [(1, 2)]),
    ],
)
def test_small_tables(text, expected):
    assert links(read_network(text.encode())) == set(map(frozenset, expected))


GEXF = """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph><nodes><node id="0" label="a"/>
<node id="1" label="b"/><node id="2" label="c"/></nodes><edges><edge source="0" target="1"/>
<edge source="2" target="1" type="directed"/></edges></graph></gexf>"""
BANNER = "%%MatrixMarket matrix "
PATH = [(1, 2), (2, 3)]
FILES = {
    "pattern.mtx": (
        BANNER + "coordinate pattern symmetric\n4 4 3\n2 1\n3 2\n4 3",
        4,
        [*PATH, (3, 4)],
    ),
    "zero.mtx": (
        BANNER[1:] + "coordinate real general\n% a\n\n4 4 3\n1 2 5\n3 2 1\n1 4 0",
        4,
        PATH,
    ),
    "dense.mtx": (BANNER + "array integer symmetric\n3 3\n0\n1\n0\n0\n1\n0", 3, PATH),
    "note.net": ('% a\n*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Edges\n1 2\n2 3', 3, ["ab", "bc"]),
    "unlisted.net": ("*Vertices 4\n\n*Arcs\n1 2 1\n*Edges\n2 3 2\n3 4 0", 4, PATH),
    "namesakes.net": ('*vertices 3\n1 "A B"\n2 "A B"\n3 "C"\n*Edgeslist\n2 1 3', 3, PATH),
    "matrix.net": ("*Network a\n*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0", 3, PATH),
    "mixed.gexf": (GEXF, 3, ["ab", "bc"]),
    "lists.adjlist": ("a b c\nb d\nc d\nd", 4, ["ab", "ac", "bd", "cd"]),
    "lists.txt": ("a b c\nb d\nc d\nd", 4, ["ab", "ac", "bd", "cd"]),
    "ring.txt": ("1 2 4\n2 1 3\n3 2 4\n4 1 3", 4, [*PATH, (3, 4), (1, 4)]),
    "star.adjlist": ("2: 1 3", 3, PATH),
    "commas.adj": ("2,1,3\n4", 4, PATH),
}


@pytest.mark.parametrize(("codec", "newline"), [("utf-8", "\n"), ("utf-16", "\r\n")])
@pytest.mark.filterwarnings("ignore:ring.txt. each row was taken")
@pytest.mark.parametrize("name", FILES)
def test_formats_made_for_networks(name, codec, newline):
    text, nodes, expected = FILES[name]
    graph = read_network(upload(name, text.replace("\n", newline).encode(codec)))
    assert (len(graph), links(graph)) == (nodes, set(map(frozenset, expected)))


MATRIX = nx.to_pandas_adjacency(nx.convert_node_labels_to_integers(CLUB, 1), dtype=int)
BY_NAME = MATRIX.rename(index="p{}".format, columns="p{}".format)
MATRICES = {
    "R's write.csv": MATRIX.add_prefix("V").to_csv(),
    "R's data.frame": MATRIX.add_prefix("X").to_csv(),
    "R's write.table": BY_NAME.to_csv(sep=" ", index_label=False),
    "numbered rows": BY_NAME.reset_index(drop=True).to_csv(),
    "numbered columns only": MATRIX.to_csv(index=False),
    "rows in another order": BY_NAME.sort_index().to_csv(),
    "one triangle": BY_NAME.where(np.triu(MATRIX) > 0).to_csv(),
}


@pytest.mark.parametrize("form", MATRICES)
def test_matrices_as_people_save_them(form):
    found = read_network(MATRICES[form].encode())
    numbered = nx.relabel_nodes(found, lambda node: int(str(node).removeprefix("p")) - 1)
    assert links(numbered) == links(CLUB)


def test_the_repr_says_what_was_dropped_and_the_graph_is_an_ordinary_one():
    graph = read_network(b"from,to\n1,2\n2,1\n3,3")
    assert repr(pickle.loads(pickle.dumps(graph))).splitlines() == [
        "<Network: 3 nodes, 1 links>",
        "  read 3 rows of the data",
        "  nodes from columns 'from' and 'to'",
        "  dropped 1 link from a node to itself",
        "  merged 1 repeated or reversed link",
    ]
    assert nx.utils.graphs_equal(graph.copy(), nx.Graph({1: [2], 3: []}))


def test_node_attributes_are_kept():
    assert read_network(written(nx.write_gml, CLUB)).nodes[33] == {"club": "Officer"}


def test_a_line_of_counts_is_not_taken_for_a_link():
    text = "34 78\n" + "".join(f"{i} {j}\n" for i, j in CLUB.edges)
    with pytest.raises(InputError, match="line 1: 34 and 78 are the numbers of nodes and links"):
        read_network(text.encode())
    assert links(read_network(f"# {text}".encode())) == links(CLUB)
    assert len(read_network(text.encode(), (0, 1)).edges) == 79


def test_a_header_that_could_be_a_link_is_not_guessed():
    text = b"mentor,student\nAnn,Bo\nBo,Cy"
    with pytest.raises(InputError, match=r"columns=\('mentor', 'student'\).*columns=\(0, 1\)"):
        read_network(text)
    assert list(read_network(text, ("mentor", "student"))) == ["Ann", "Bo", "Cy"]
    assert len(read_network(text, (0, 1))) == 5


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (b"source,target\n1,\n3,\n,4", "only rows without both nodes"),
        (b"source,target,weight\na,b,2\nTotal,,2", "line 3.*'Total'"),
        (b"date,cases,deaths\n2024-01-01,3,0\n2024-01-02,8,1", "count cases.*read_series"),
        (b"target,weight\nAnn,1\nBo,2", "cannot tell which two"),
        (written(nx.write_graphml, CLUB)[:900], "not valid GraphML"),
        (b'<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        (b"graph [ node [ id", "not valid GML"),
        (
            MATRIX.iloc[:, :10].clip(0, 1).to_csv(header=False, index=False).encode(),
            "looks like a matrix",
        ),
        (b"% bip unweighted\n1 1\n1 2\n2 2", "two-mode"),
        (b'<?xml version="1.0"?>\n<gexf version="1.3">', "not valid GEXF"),
        (b'<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><gexf/>', "entities"),
        (MARKET + b"3 4 1\n1 4 1", "square"),
        (MARKET + b"3 3 2\n1 2 1", "not valid Matrix Market"),
        (MARKET + b"3 3 1\n1 9 1", "not valid Matrix Market"),
        (MARKET + b"3 3 1\n1 2 nan", "not finite"),
        (MARKET + b"3 3 9000000000\n1 2 1", "above the limit"),
        (MARKET + b"9000000000 9000000000 1\n1 2 1", "above the limit"),
        (b"*Vertices 9000000000", "above the limit"),
        (b"*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 2", "several networks"),
        (b"1 2 3\n2 4\n3 5", r"line 1.*\.adjlist"),
        (b"*Vertices 3\n*Edges\n1 4 1", "Pajek.*vertex 4"),
        (b'{\n "nodes": []}', "JSON"),
        (b"\n<!DOCTYPE html>\n<html>", "web page"),
        (b"graph [ ]", "no nodes"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals(source, message):
    with pytest.raises(InputError, match=message):
        read_network(source)
