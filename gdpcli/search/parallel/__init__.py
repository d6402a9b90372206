"""One search on many workers: local processes, or a Dask cluster.

It moves serialised nodes, and alone uses Dask. Start at `coordinator`.
"""

import sys

# A fork has the solver loaded already, but only on Linux is it safe with the system's libraries.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
