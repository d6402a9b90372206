"""Starts a worker pool when the search needs one. An easy file does not even pay for importing it."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from gdpcli.search.decomposition.incidence import Incidence
from gdpcli.search.decomposition.solver import BlockSolver
from gdpcli.search.decomposition.trees import Strategy
from gdpcli.search.run import Run

if TYPE_CHECKING:
    from gdpcli.search.parallel.coordinator import WorkerPool

DAEMONIC = (
    "a daemonic process, such as a worker of multiprocessing.Pool, can start no workers; one thread was used"
)

type PoolFactory = Callable[[], WorkerPool]


@contextmanager
def worker_pool(run: Run) -> Iterator[PoolFactory | None]:
    """A cluster is reached at once, so that a wrong address is told before any work is done.

    The published algorithm is a sequence of steps, so it has no use for workers.
    """
    options = run.options
    with ExitStack() as stack:
        if options.strategy == "two-level" or (options.threads == 1 and options.cluster is None):
            yield None
        elif options.cluster is None and import_module("multiprocessing").current_process().daemon:
            run.notes.append(DAEMONIC)
            yield None
        elif options.cluster is None:
            yield cache(lambda: stack.enter_context(closing(_pool(run))))
        else:
            from gdpcli.search.parallel.cluster import hushed

            stack.enter_context(hushed())
            cluster = stack.enter_context(closing(_pool(run)))
            yield lambda: cluster


def _pool(run: Run) -> WorkerPool:
    from gdpcli.search.parallel.cluster import Cluster
    from gdpcli.search.parallel.processes import Processes
    from gdpcli.search.parallel.tasks import Setup

    setup, address = Setup(f"gdpsolve-{os.urandom(8).hex()}", run.model, run.options), run.options.cluster
    return Processes(setup) if address is None else Cluster(setup, address)


def block_solver(
    make_pool: PoolFactory | None, run: Run, graph: Incidence, strategy: Strategy
) -> BlockSolver:
    if make_pool is None:
        return BlockSolver(run, graph, strategy)
    from gdpcli.search.parallel.blocks import PooledSolver

    return PooledSolver(run, graph, strategy, make_pool())
