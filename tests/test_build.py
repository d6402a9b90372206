"""The build finds a kernel that would lose an exception, in the C that this Cython writes."""

import ast
import runpy
from importlib import import_module
from inspect import isroutine
from pathlib import Path

import pytest
from Cython.Build import cythonize
from setuptools import Extension

import gdpcli

SETUP = runpy.run_path(str(Path(__file__).parents[1] / "setup.py"))


@pytest.mark.parametrize(("clause", "names"), [("noexcept", ["gdpcli.growing.grow"]), ("except -1", [])])
def test_a_function_that_allocates_must_be_able_to_raise(tmp_path, monkeypatch, clause, names):
    monkeypatch.chdir(tmp_path)
    Path("growing.pyx").write_text(f"cpdef int grow(int size) {clause}:\n    return len(bytearray(size))\n")
    extension = Extension("gdpcli.growing", ["growing.pyx"])
    (kernel,) = cythonize([extension], compiler_directives=SETUP["DIRECTIVES"], quiet=True, force=True)
    assert [fault.split()[0] for fault in SETUP["faults"](kernel)] == names


@pytest.mark.parametrize(
    "declarations", sorted(Path(gdpcli.__file__).parent.rglob("*.pxd")), ids=lambda p: p.stem
)
def test_a_cimported_function_is_only_called(declarations):
    """As a value, it would be looked up among the names of the module, where compiled code lacks it."""
    tree = ast.parse(declarations.with_suffix(".py").read_text(encoding="utf-8"))
    guarded = [node for each in tree.body if isinstance(each, ast.If) for node in each.body]
    imports = [node for node in guarded if isinstance(node, ast.ImportFrom)]
    names = {
        each.name
        for node in imports
        for each in node.names
        if isroutine(getattr(import_module(node.module), each.name, None))
    }
    called = {node.func for node in ast.walk(tree) if isinstance(node, ast.Call)}
    uses = [node for node in ast.walk(tree) if isinstance(node, ast.Name) and node not in called]
    assert [(use.id, use.lineno) for use in uses if use.id in names] == []
