"""With GDPCLI_INTERPRETED set, the tests import the kernels' Python source and ignore their binaries."""

import os
import sys
from importlib.machinery import SOURCE_SUFFIXES, FileFinder, SourceFileLoader

# As in the command: idle BLAS threads only get in the way of parallel test workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")


def pytest_xdist_auto_num_workers():
    """The tests of limits and of lost workers mostly wait, so one more worker keeps the cores busy."""
    return (os.process_cpu_count() or 1) + 1


class SourceOnly:
    """Finds the package's modules among the .py files alone."""

    @staticmethod
    def find_spec(name, path=None, target=None):
        if not name.startswith("gdpcli."):
            return None
        return FileFinder(path[0], (SourceFileLoader, SOURCE_SUFFIXES)).find_spec(name)


if os.environ.get("GDPCLI_INTERPRETED"):
    sys.meta_path.insert(0, SourceOnly)
