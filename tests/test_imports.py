"""The layers themselves are held by import-linter; see pyproject.toml."""

import ast
import subprocess
import sys
from pathlib import Path

import grimp

import nest_core

HEAVY = {
    "PySide6",
    "cv2",
    "distributed",
    "ezdxf",
    "numba",
    "openpyxl",
    "pypdfium2",
    "reportlab",
    "scipy",
    "sklearn",
    "threadpoolctl",
}


def inner_imports():
    for path in Path(nest_core.__file__).parent.rglob("*.py"):
        functions = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.FunctionDef)]
        for node in (node for function in functions for node in ast.walk(function)):
            if isinstance(node, ast.Import):
                yield path, [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                yield path, [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]


def test_an_import_inside_a_function_defers_a_heavy_library():
    graph = grimp.build_graph("nest_core", include_external_packages=True, cache_dir=None)

    def is_heavy(name):
        reached = graph.find_upstream_modules(name) if name in graph.modules else set()
        return not HEAVY.isdisjoint({name.split(".")[0], *reached})

    found = list(inner_imports())
    assert found and [entry for entry in found if not any(map(is_heavy, entry[1]))] == []


def test_the_commands_start_without_a_heavy_library():
    script = (
        "import sys; from nest_core.cli.commands import check, export, nest, pieces, plan, window; print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "shapely" in loaded and HEAVY.isdisjoint(loaded)
