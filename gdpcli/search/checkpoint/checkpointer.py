"""When a search is saved, and how it goes on from what was saved."""

import contextlib
import math
from collections.abc import Callable
from pathlib import Path
from time import perf_counter

from gdpcli.errors import OutputError, ProblemError
from gdpcli.output import OutputFile
from gdpcli.search.checkpoint import file
from gdpcli.search.checkpoint.identity import identity
from gdpcli.search.checkpoint.migration import migrated
from gdpcli.search.checkpoint.review import review
from gdpcli.search.checkpoint.translation import translate
from gdpcli.search.frontier import Node
from gdpcli.search.run import Run
from gdpcli.search.serialisation import MismatchError, SerialisedNode, Serialiser, fingerprint, layout_of
from gdpcli.search.tree import Tree


class Checkpointer:
    """Until the tree is taken up, it keeps what it has read, so that an early stop loses nothing."""

    def __init__(self, run: Run, path: Path) -> None:
        self.run = run
        self.path = path
        self.source: tuple[Tree, Serialiser, Callable[[], list[SerialisedNode]]] | None = None
        self.is_point_kept = False
        """Whether the saved point stands as it is, so that a better one may replace it before the review."""
        self.due = perf_counter() + run.options.checkpoint_interval
        names, gaps = [each.name for each in run.model.variables], (run.options.gap, run.options.abs_gap)
        self.saved = self.blank = file.Saved(identity(run.model), names, gaps, run.options.feas_tol)
        if path.is_file():
            earlier = file.read(path)
            self.adopt(migrated(earlier, self.blank, run) if earlier.version < 3 else earlier)
        try:
            self.output = OutputFile(str(path))
        except OutputError as error:
            raise ProblemError(str(error)) from None

    def adopt(self, earlier: file.Saved) -> None:
        """A tighter gap must look again at what was closed, so it keeps only the point."""
        blank = self.blank
        if earlier.model != blank.model or len(earlier.point or earlier.variables) != len(blank.variables):
            cause = "the checkpoint belongs to another model, or other data"
            raise ProblemError(f"{self.path}: {cause}; name another path")
        if earlier.widening and earlier.feas_tol != blank.feas_tol:
            return
        if all(now >= then for now, then in zip(blank.gaps, earlier.gaps, strict=True)):
            self.saved = earlier._replace(gaps=blank.gaps)
            self.run.nodes = earlier.nodes
            self.run.last_node += earlier.nodes
            self.run.effort.assumed = earlier.assumed
        else:
            self.saved = blank._replace(
                point=earlier.point, feas_tol=earlier.feas_tol, widening=earlier.widening
            )
        if not earlier.widening:
            self.take_point_and_bound()

    def widen(self, widening: int) -> None:
        """The run has taken up a widened model."""
        self.source = None
        if widening != self.saved.widening:
            self.saved = self.blank._replace(widening=widening, nodes=self.run.nodes)
        self.take_point_and_bound()

    def take_point_and_bound(self) -> None:
        """A point that leans on the tolerance, and was not judged by this run's rule, waits to be refined."""
        self.run.frontier.global_bound = self.saved.global_bound
        incumbent, point = self.run.incumbent, self.saved.point
        if point is not None and (self.is_same_rule() or not incumbent.judge(point).leaning):
            incumbent.offer_point(point)
        self.is_point_kept = self.is_same_rule() and (point is None or incumbent.point is not None)

    def is_same_rule(self) -> bool:
        return self.saved.feas_tol == self.blank.feas_tol

    def resume(self, tree: Tree, serialiser: Serialiser, root: Node) -> list[Node]:
        """The open nodes to go on with."""
        saved = self.saved
        if not review(saved, self.run, root) or saved.open_nodes is None or saved.top is None:
            return [root]
        if saved.symmetry not in ("", self.run.symmetry, self.run.symmetry.partition("+")[0]):
            # Its nodes may hold none of the points that are searched now, but its bound is the model's.
            bound = min([saved.closed, *(node.bound for node in saved.open_nodes)])
            tree.frontier.global_bound = max(
                tree.frontier.global_bound, min(bound, self.run.incumbent.objective)
            )
            return [root]
        tree.frontier.close(saved.closed)
        tree.note_stuck(*saved.stuck)
        with contextlib.suppress(MismatchError):
            if saved.top.fingerprint == fingerprint(serialiser.top.bounder.lifted):
                return serialiser.deserialise(saved.open_nodes)
        return translate(saved.open_nodes, saved.top, root)

    def follow(
        self, tree: Tree, serialiser: Serialiser, open_nodes: Callable[[], list[SerialisedNode]]
    ) -> None:
        """From now on, `open_nodes` gives the open nodes."""
        self.source = tree, serialiser, open_nodes

    def save_when_due(self) -> None:
        """A failure is not worth ending a long search for. The last save will tell of it."""
        if perf_counter() >= self.due:
            with contextlib.suppress(OutputError):
                self.save()
            self.due = perf_counter() + self.run.options.checkpoint_interval

    def save_early(self) -> None:
        """Before the tree a save is cheap, and a step may have to be ended by force, with no last save."""
        if self.source is None and self.saved.open_nodes is None:
            with contextlib.suppress(OutputError):
                self.save()

    def save(self) -> None:
        with self.run.limits.saving():
            self.write()

    def write(self) -> None:
        run = self.run
        if self.source is not None:
            tree, serialiser, open_nodes = self.source
            least = run.frontier.global_bound
            self.saved = self.saved._replace(
                feas_tol=run.options.feas_tol,
                point=run.incumbent.point,
                nodes=run.nodes,
                closed=max(run.frontier.closed, least),
                stuck=(max(tree.stuck[0], least), tree.stuck[1]),
                top=layout_of(serialiser.top),
                open_nodes=[node._replace(bound=max(node.bound, least)) for node in open_nodes()],
                assumed=run.effort.assumed,
                symmetry=run.symmetry,
            )
        elif run.incumbent.point is not None and (self.saved.open_nodes is None or self.is_point_kept):
            self.saved = self.saved._replace(feas_tol=run.options.feas_tol, point=run.incumbent.point)
        if (bound := run.bound()) < math.inf and self.source is None:
            self.saved = self.saved._replace(
                global_bound=max(bound, self.saved.global_bound), assumed=run.effort.assumed
            )
        self.output.write(file.content(self.saved))

    def save_last(self, message: str) -> str:
        """Returns the search's message, with a word on the checkpoint if it could not be written."""
        try:
            self.save()
        except OutputError as error:
            return f"{message}; {error}".lstrip("; ")
        return message
