"""Compiles the kernels: each module of the package that has a .pxd file beside it.

The kernels cimport one another, so either all are compiled or none is. Without a working C compiler
the package still installs, and runs the same source interpreted.
"""

import os
import re
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from itertools import count
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError, SetupError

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
# A cast that Cython gets wrong must fail the build, and not the solve.
FLAGS = {
    "msvc": ["/O2", "/fp:precise"],
    "unix": [
        "-O2",
        "-g0",
        "-ffp-contract=off",
        "-fno-fast-math",
        "-Wno-array-bounds",
        "-Werror=int-to-pointer-cast",
        "-Werror=incompatible-pointer-types",
    ],
}

# A kernel that works on Python objects spends its time in CPython and GMP. So it is about as fast with
# -O1, which compiles in half the time. Such a kernel begins by restoring Python's checks.
OBJECT_KERNEL = b"# cython: boundscheck=True"


def flags(kernel, compiler):
    if compiler == "msvc":
        return FLAGS["msvc"]
    works_on_objects = any(Path(source).read_bytes().startswith(OBJECT_KERNEL) for source in kernel.sources)
    return [*FLAGS["unix"], "-O1"] if works_on_objects else FLAGS["unix"]


def kernels():
    if os.environ.get("GDPCLI_INTERPRETED"):
        return []
    sources = (declarations.with_suffix(".py") for declarations in sorted(PACKAGE.rglob("*.pxd")))
    found = {
        ".".join(source.with_suffix("").parts): [source.as_posix()] for source in sources if source.exists()
    }
    return [Extension(name, files) for name, files in {SHARED: [], **found}.items()]


def binaries(folder):
    return {path for suffix in EXTENSION_SUFFIXES for path in folder.rglob(f"*{suffix}")}


def faults(kernel):
    """What the C that Cython wrote for a kernel would get wrong without a sign."""
    code = Path(kernel.sources[0]).read_bytes()
    if b"__Pyx_CFunc_" in code:
        yield f"{kernel.name} passes a method of its .pxd as a value, which Cython gets wrong"
    if re.search(rb"^ \* +except [\w.]+, ", code, re.MULTILINE):  # the C quotes its source
        yield (
            f"{kernel.name} has `except A, B:`, which Cython takes for `except A as B:`: "
            "put the types in brackets, with `# fmt: skip`"
        )
    for name in re.findall(rb'__Pyx_WriteUnraisable\("(gdpcli\.[^"]+)"', code):
        yield (
            f"{name.decode()} is noexcept but can raise, and the exception would be lost: "
            "in its .pxd, give its locals C types or let it raise"
        )


class BuildKernels(build_ext):
    def run(self):
        self.parallel = self.parallel or JOBS
        in_place, self.compiled = self.inplace, count(1)
        try:
            super().run()
        except (CCompilerError, ExecError, PlatformError) as error:
            print(f"warning: the kernels will run interpreted, and slowly: {error}", file=sys.stderr)
            self.extensions = []
        self.inplace = in_place
        self.progress("")
        self.remove_stale_binaries()

    def build_extensions(self):
        from Cython.Build import cythonize

        self.progress("translating the kernels to C")
        translated = cythonize(
            self.extensions,
            build_dir="build/cython",
            compiler_directives=DIRECTIVES,
            nthreads=JOBS,
            quiet=True,
            shared_utility_qualified_name=SHARED,
        )
        c_files = {kernel.name: kernel.sources for kernel in translated}
        for kernel in self.extensions:
            kernel.extra_compile_args = flags(kernel, self.compiler.compiler_type)
            kernel.sources = c_files[kernel.name]
        if found := [fault for kernel in self.extensions for fault in faults(kernel)]:
            raise SetupError("\n".join(["some kernels are not safe to compile", *found]))
        super().build_extensions()

    def build_extension(self, kernel):
        source, binary = Path(kernel.sources[0]), Path(self.get_ext_fullpath(kernel.name))
        if binary.exists() and binary.stat().st_mtime >= source.stat().st_mtime and not self.force:
            return
        super().build_extension(kernel)
        self.progress(f"compiled {next(self.compiled)} of {len(self.extensions)} kernels")

    def progress(self, text):
        """One line in a terminal, and every tenth in a log."""
        if sys.stderr.isatty():
            print(f"\r{text}\033[K\r", end="", file=sys.stderr, flush=True)
        elif "0 of" in text:
            print(text, file=sys.stderr, flush=True)

    def remove_stale_binaries(self):
        """A binary hides the source beside it, so none may outlive its .pxd or a failed build."""
        folder = PACKAGE if self.inplace else Path(self.build_lib, PACKAGE)
        wanted = {Path(self.get_ext_fullpath(kernel.name)).resolve() for kernel in self.extensions}
        for path in binaries(folder.resolve()) - wanted:
            path.unlink()


if __name__ == "__main__":  # Cython's worker processes import this file
    setup(
        packages=[*find_packages(include=["gdpcli", "gdpcli.*", "gdpcheck"]), "gdpcli.schemas"],
        package_dir={"gdpcli.schemas": "schemas"},
        package_data={"gdpcheck": ["py.typed"], "gdpcli": ["py.typed"], "gdpcli.schemas": ["*.json"]},
        ext_modules=kernels(),
        cmdclass={"build_ext": BuildKernels},
    )
