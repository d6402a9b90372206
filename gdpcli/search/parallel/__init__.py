"""One search on many workers: local processes, or a Dask cluster.

It moves serialised nodes, and alone uses Dask. Start at `coordinator`.
"""

from gdpcli.supervision.processes import CAN_FORK

START_METHOD = "fork" if CAN_FORK else "spawn"  # a fork has the solver loaded already
