"""The build finds a kernel that would lose an exception, in the C that this Cython writes."""

import runpy
from pathlib import Path

import pytest
from Cython.Build import cythonize
from setuptools import Extension

SETUP = runpy.run_path(str(Path(__file__).parents[1] / "setup.py"))


@pytest.mark.parametrize(("clause", "names"), [("noexcept", ["gdpcli.growing.grow"]), ("except -1", [])])
def test_a_function_that_allocates_must_be_able_to_raise(tmp_path, monkeypatch, clause, names):
    monkeypatch.chdir(tmp_path)
    Path("growing.pyx").write_text(f"cpdef int grow(int size) {clause}:\n    return len(bytearray(size))\n")
    extension = Extension("gdpcli.growing", ["growing.pyx"])
    (kernel,) = cythonize([extension], compiler_directives=SETUP["DIRECTIVES"], quiet=True, force=True)
    assert [fault.split()[0] for fault in SETUP["faults"](kernel)] == names
