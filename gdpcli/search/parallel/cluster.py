"""A pool of the workers of a Dask cluster."""

import contextlib
import logging
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from functools import partial
from time import perf_counter
from typing import Any

from gdpcli import __version__
from gdpcli.errors import ProblemError
from gdpcli.limits import Stop
from gdpcli.search.parallel.block_tasks import BlockTask
from gdpcli.search.parallel.tasks import Setup, Task, perform

TIMEOUT = 3.0  # seconds to reach the scheduler; a wrong address must fail soon
CENSUS_SECONDS = 2.0  # between counts of the workers, each a round trip
LOST = "unproven", "the connection to the Dask scheduler was lost"


class Cluster:
    def __init__(self, setup: Setup, address: str) -> None:
        self.setup = setup
        self.client = _connect(address)
        self.shared: Any = None
        self.tasks: dict[Future[Any], Any] = {}
        self.workers, self.counted_at = 1, -CENSUS_SECONDS
        try:
            _check_releases(self.client)
        except BaseException:
            self.close()
            raise

    def size(self) -> int:
        """Workers come and go. With none, one task waits for the first."""
        if self.client.status != "running":
            raise Stop(*LOST)
        if perf_counter() > self.counted_at + CENSUS_SECONDS:
            try:
                self.workers = max(1, len(self.client.nthreads()))
            except OSError, CancelledError:
                raise Stop(*LOST) from None
            self.counted_at = perf_counter()
        return self.workers

    def submit(self, task: Task | BlockTask) -> Future[Any]:
        # As a task's result, unlike scattered data, the model outlives the workers that hold it.
        self.shared = self.shared or self.client.submit(partial(Setup, *self.setup), key=self.setup.token)
        # Inside a partial, the task is not searched for Dask's own objects, which would take long.
        key = f"{self.setup.token}-{task.number}"
        theirs = self.client.submit(partial(_perform, __version__, task), self.shared, key=key)
        future: Future[Any] = Future()
        self.tasks[future] = theirs
        theirs.add_done_callback(partial(self.pass_on, future))
        return future

    def pass_on(self, future: Future[Any], theirs: Any) -> None:
        from distributed import KilledWorker

        try:
            future.set_result(theirs.result())
        except (KilledWorker, CancelledError, OSError) as error:
            future.set_exception(BrokenExecutor(str(error)))
        except Exception as error:
            future.set_exception(error)
        self.tasks.pop(future, None)

    def abandon(self, future: Future[Any]) -> None:
        if (theirs := self.tasks.pop(future, None)) is not None:
            theirs.release()

    def close(self) -> None:
        with contextlib.suppress(OSError, CancelledError):
            self.client.close(timeout=0.5)


@contextlib.contextmanager
def hushed() -> Iterator[None]:
    """What matters is said in the result. Importing Dask sets the level, so that comes first."""
    with contextlib.suppress(ImportError):
        import distributed  # noqa: F401
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ProblemError("--cluster needs Dask; install it with: pip install distributed") from None
    try:
        return Client(address, timeout=TIMEOUT, set_as_default=False)
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        hint = "start one with `dask scheduler`"
        raise ProblemError(f"no Dask scheduler answers at {address} ({error}); {hint}") from None


def _check_releases(client: Any) -> None:
    # A lambda travels by value, so it runs on a worker that lacks this package too.
    found = client.run(lambda: __import__("gdpcli").__version__, on_error="return")
    for worker, release in found.items():
        if release != __version__:
            raise _other_release(worker, release if isinstance(release, str) else "none", __version__)


def _other_release(worker: str, theirs: str, ours: str) -> ProblemError:
    cause = f"the Dask worker {worker} has gdpsolve {theirs}, and this is {ours}"
    return ProblemError(f"{cause}; install the same")


def _perform(release: str, task: Task | BlockTask, setup: Setup) -> Any:
    if release != __version__:
        raise _other_release("that joined last", __version__, release)
    return perform(setup, task)
