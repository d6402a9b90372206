"""From the outcome of a search to the bytes of its proof."""

import gzip
import io
import json
import math
from collections.abc import Callable
from typing import NamedTuple

from gdpcheck.intervals import BOTTOM, TOP
from gdpcheck.program import Program
from gdpcheck.proof import FORMAT, VERSION, Verdict, verdict_of
from gdpcli.certifying.tree import Tree
from gdpcli.certifying.writer import Writer, spelled
from gdpcli.events import Outcome
from gdpcli.limits import Limits, Stop
from gdpcli.model.problem import Model
from gdpcli.options import Options

SAFE_SHARE = 1 - 1e-6  # of the gap, so that no rounding of the cutoff opens it


class Certificate(NamedTuple):
    """`verdict` is what the checker will say, and `obstacle` why that is not `proved`."""

    content: bytes
    verdict: Verdict
    obstacle: str | None
    nodes: int


def certify(
    model: Model,
    outcome: Outcome,
    options: Options,
    limits: Limits,
    listener: Callable[[int, float], None] | None = None,
) -> Certificate:
    """The listener hears the count of nodes, and the share of the tree that is done."""
    packed, nodes, obstacle = io.BytesIO(), 0, None
    head = {
        "format": FORMAT,
        "version": VERSION,
        "gap": options.gap,
        "abs_gap": options.abs_gap,
        "point": outcome.point,
    }

    def tick(share: float) -> None:
        nonlocal nodes
        nodes += 1
        if options.node_limit is not None and nodes >= options.node_limit:
            raise Stop("node_limit", "the node limit was reached")
        if listener:
            listener(nodes, share)

    with io.TextIOWrapper(gzip.GzipFile("", "wb", 6, packed, mtime=0), "ascii", newline="\n") as text:
        text.write(json.dumps(head) + "\n")
        writer = Writer(Program(model), text.write)
        try:
            Tree(writer, limits, tick).refute(_cutoff(model, outcome, options))
        except Stop as stop:
            obstacle = stop.message
        bound = writer.state.bound()
        claim = "infeasible" if bound is TOP else None if bound is BOTTOM else spelled(bound)
        text.write(json.dumps({"bound": claim}) + "\n")
    verdict = verdict_of(model, head, bound, options)
    obstacle = None if verdict.status == "proved" else obstacle or outcome.message or "the search left a gap"
    return Certificate(packed.getvalue(), verdict, obstacle, nodes)


def _cutoff(model: Model, outcome: Outcome, options: Options) -> float:
    """No more is tried than the search itself has shown."""
    if outcome.status == "infeasible":
        return math.inf
    value = outcome.objective if outcome.status == "optimal" else outcome.bound
    if value is None or not math.isfinite(value):
        raise Stop(outcome.status, outcome.message or "the search found no bound")
    allowed = SAFE_SHARE * max(options.abs_gap, options.gap * abs(value))
    cutoff = model.sign * value - allowed
    return cutoff if model.sign * value - cutoff <= allowed else math.nextafter(cutoff, math.inf)
