"""The modules of the package import each other in no circle, not even for type annotations."""

from __future__ import annotations

import ast
import graphlib
from collections.abc import Iterator
from pathlib import Path

import pytest

from programs import ROOT


def imported_names(file: Path) -> Iterator[str]:
    """Yields the absolute name of all that a module imports, wherever the statement stands."""
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = ".".join(filter(None, ["permea" if node.level else "", node.module]))
            yield from (f"{source}.{alias.name}" for alias in node.names)


def import_order(package: Path) -> list[str]:
    """Lists each module after those that it imports, or raises CycleError with the circle."""
    files = {file.stem: file for file in package.glob("*.py")}
    graph: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    for module, file in files.items():
        graph.add(module)
        for name in imported_names(file):
            top, member, *_ = *name.split("."), ""
            if top == "permea":
                graph.add(module, member if member in files else "__init__")
    return list(graph.static_order())


def test_the_package_has_no_circle() -> None:
    package = ROOT / "client/python/permea"
    assert sorted(import_order(package)) == sorted(file.stem for file in package.rglob("*.py"))


@pytest.mark.parametrize(
    "statement",
    [
        "from ._high import High",
        "from . import _high as high",
        "from . import High",
        "import permea",
        "import permea._high",
        "from permea._high import High",
        "if TYPE_CHECKING:\n    from ._high import High",
        "def later():\n    from ._high import High",
    ],
)
def test_every_form_of_a_circle_is_found(tmp_path: Path, statement: str) -> None:
    (tmp_path / "__init__.py").write_text("from ._high import High")
    (tmp_path / "_high.py").write_text("from ._low import Low")
    (tmp_path / "_low.py").write_text("import os")
    assert import_order(tmp_path) == ["_low", "_high", "__init__"]
    (tmp_path / "_low.py").write_text(statement)
    with pytest.raises(graphlib.CycleError):
        import_order(tmp_path)
