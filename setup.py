"""Compiles the kernels: each module of the package that has a .pxd file beside it.

The kernels cimport one another, so either all are compiled or none is. Without a working C compiler
the package still installs, and runs the same source interpreted.
"""

import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

PACKAGE = Path("gdpcli")
SHARED = "gdpcli._cython"
"""Cython's own support code, once for all the kernels."""
JOBS = os.cpu_count() or 1

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the C types are in the .pxd; the annotations are for mypy
    "infer_types": True,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "cpow": True,
    # Without these, each kernel has much code that nothing uses, and compiles far more slowly.
    "auto_pickle": False,
    "binding": False,
    "show_performance_hints": False,
}

# Outward rounding counts on each operation being rounded once, so no fused multiply-add or fast math.
FLAGS = {"msvc": ["/O2", "/fp:precise"], "unix": ["-O2", "-g0", "-ffp-contract=off", "-fno-fast-math"]}


def kernels():
    if os.environ.get("GDPCLI_INTERPRETED"):
        return []
    sources = (declarations.with_suffix(".py") for declarations in sorted(PACKAGE.rglob("*.pxd")))
    found = {".".join(source.with_suffix("").parts): [source.as_posix()] for source in sources if source.exists()}
    return [Extension(name, files) for name, files in {SHARED: [], **found}.items()]


def binaries(folder):
    return {path for suffix in EXTENSION_SUFFIXES for path in folder.rglob(f"*{suffix}")}


class BuildKernels(build_ext):
    def run(self):
        self.parallel = self.parallel or JOBS
        in_place = self.inplace
        try:
            super().run()
        except (CCompilerError, ExecError, PlatformError) as error:
            print(f"warning: the kernels will run interpreted, and slowly: {error}", file=sys.stderr)
            self.extensions = []
        self.inplace = in_place
        self.remove_stale_binaries()

    def build_extensions(self):
        from Cython.Build import cythonize

        translated = cythonize(
            self.extensions, build_dir="build/cython", compiler_directives=DIRECTIVES, nthreads=JOBS, quiet=True, shared_utility_qualified_name=SHARED
        )
        c_files = {kernel.name: kernel.sources for kernel in translated}
        for kernel in self.extensions:
            kernel.sources = c_files[kernel.name]
            kernel.extra_compile_args = FLAGS.get(self.compiler.compiler_type, FLAGS["unix"])
        super().build_extensions()

    def remove_stale_binaries(self):
        """A binary hides the source beside it, so none may outlive its .pxd or a failed build."""
        folder = PACKAGE if self.inplace else Path(self.build_lib, PACKAGE)
        wanted = {Path(self.get_ext_fullpath(kernel.name)).resolve() for kernel in self.extensions}
        for path in binaries(folder.resolve()) - wanted:
            path.unlink()


if __name__ == "__main__":  # Cython's worker processes import this file
    setup(
        packages=[*find_packages(include=["gdpcli", "gdpcli.*"]), "gdpcli.schemas"],
        package_dir={"gdpcli.schemas": "schemas"},
        package_data={"gdpcli": ["py.typed"], "gdpcli.schemas": ["*.json"]},
        ext_modules=kernels(),
        cmdclass={"build_ext": BuildKernels},
    )
