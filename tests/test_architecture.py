"""Imports point one way, the library stays light, and the code explains itself."""

import ast
import inspect
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import mmulb

ROOT = Path(__file__).parents[1]
# A module may import from its own layer and those before it. Only `errors` comes before them all.
LAYERS = [
    {"model", "internals", "version"},
    {"runtime", "reading", "generate"},
    {"search", "evolution"},
    {"cell"},
    {"solve"},
    {"flow"},
    {"crew"},
    {"studies", "cold_start"},
    {"plots"},
    {"saving"},
    {"opening", "opening_crew", "charts"},
    {"__init__"},
    {"ui", "cli", "__main__"},
]
SOURCES = sorted((ROOT / "mmulb").rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def part_of(path):
    return path.relative_to(ROOT / "mmulb").parts[0].removesuffix(".py")


def layer_of(part):
    return next((number for number, parts in enumerate(LAYERS, 1) if part in parts), 0)


PARTS = {part_of(source) for source in SOURCES}


def imported_parts(path):
    for name in imports(path):
        package, part, *_ = [*name.split("."), ""]
        if package == "mmulb":
            yield part if part in PARTS else "__init__"


def test_imports_point_one_way():
    upward = [
        (str(path.relative_to(ROOT)), part)
        for path in SOURCES
        for part in imported_parts(path)
        if layer_of(part) > layer_of(part_of(path))
        or {part, part_of(path)} in ({"search", "evolution"}, {"ui", "cli"})
    ]
    assert upward == []
    assert {part_of(path) for path in SOURCES if not layer_of(part_of(path))} == {"errors"}


def test_no_modules_import_each_other():
    def name_of(path):
        return ".".join(path.relative_to(ROOT).with_suffix("").parts)

    modules = {name_of(path) for path in SOURCES}
    graph = nx.DiGraph(
        (name_of(path), module)
        for path in SOURCES
        for name in imports(path)
        for module in modules & {name, name.rpartition(".")[0]}
    )
    assert [sorted(circle) for circle in nx.strongly_connected_components(graph) if len(circle) > 1] == []


def test_only_the_app_uses_streamlit():
    users = {path for path in SOURCES if any(name.startswith("streamlit") for name in imports(path))}
    assert {path.relative_to(ROOT).as_posix() for path in users if part_of(path) != "ui"} == {
        "mmulb/internals/of_streamlit.py"
    }


@pytest.mark.parametrize(
    "page", ["app.py", *(f"pages/{path.name}" for path in sorted(ROOT.glob("pages/*.py")))]
)
def test_pages_are_thin_and_use_only_the_shared_parts(page):
    assert len((ROOT / page).read_text(encoding="utf-8").splitlines()) < 60
    assert set(imported_parts(ROOT / page)) == {"ui"}


def test_importing_the_library_loads_nothing_heavy():
    script = "import sys, mmulb; print(sorted({'streamlit', 'plotly', 'numba', 'pandas'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"[]"


def test_every_class_says_what_it_is():
    silent = [
        f"{path.relative_to(ROOT)}: {node.name}"
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ClassDef) and not ast.get_docstring(node)
    ]
    assert silent == []


def public_functions():
    """The exported functions, and the public methods of the exported classes."""
    for exported in (getattr(module, name) for module in (mmulb, mmulb.charts) for name in module.__all__):
        if inspect.isfunction(exported):
            yield exported
        elif inspect.isclass(exported):
            members = (member for name, member in inspect.getmembers(exported) if not name.startswith("_"))
            yield from (
                member for member in members if inspect.isfunction(member) or inspect.ismethod(member)
            )


def test_public_functions_document_every_parameter():
    functions = list(public_functions())
    omitted = [
        f"{function.__qualname__}: {name}"
        for function in functions
        for name in inspect.signature(function).parameters
        if name != "self" and name not in re.findall(r"\w+", inspect.getdoc(function) or "")
    ]
    assert {mmulb.solve, mmulb.charts.line, mmulb.Editor.move} <= set(functions)
    assert omitted == []
