"""Imports point one way. Those inside functions, and those for type checkers, count too."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx

ROOT = Path(__file__).parents[1]

# A module may import from its own layer and from those of a lower rank. The package's other
# modules are helpers that every layer may use, so they rank lowest.
RANKS = {"data": 1, "models": 2, "control": 3, "widgets": 4, "exercises": 4}
RANKS |= {"_servers": 5, "cli": 6, "__main__": 7}


def imports(root):
    paths = {
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): path
        for path in root.glob("epiwidgets/**/*.py")
    }
    graph = nx.DiGraph()
    for module, path in paths.items():
        package = ".".join(path.relative_to(root).parts[:-1])
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                targets = [each.name for each in node.names]
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), package)
                named = [f"{base}.{each.name}" for each in node.names]
                targets = [name if name in paths else base for name in named]
            else:
                continue
            graph.add_edges_from((module, name) for name in targets if name in paths)
    return graph


def against_the_flow(graph):
    def rank(module):
        return RANKS.get(module.partition(".")[2].partition(".")[0], 0)

    return sorted((user, used) for user, used in graph.edges if rank(user) < rank(used))


def circles(graph):
    return sorted(
        sorted(group) for group in nx.strongly_connected_components(graph) if len(group) > 1
    )


def test_no_layer_imports_a_higher_one():
    assert against_the_flow(imports(ROOT)) == []


def test_no_modules_import_each_other():
    assert circles(imports(ROOT)) == []


def test_a_hidden_import_is_found(tmp_path):
    (package := tmp_path / "epiwidgets").mkdir()
    (package / "data.py").write_text("def late():\n    from . import models")
    (package / "models.py").write_text("import epiwidgets.data")
    assert against_the_flow(imports(tmp_path)) == [("epiwidgets.data", "epiwidgets.models")]
    assert circles(imports(tmp_path)) == [["epiwidgets.data", "epiwidgets.models"]]
