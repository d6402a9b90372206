"""The file: a line that names the format and gives the SHA-256 of the rest, a line of JSON, then arrays.

The arrays are nearly all of a large search, so they are stored as they are, as little-endian doubles, and
each only once. The JSON refers to them by number, and spells an infinite number as a string.
"""

import hashlib
import json
import math
import re
import sys
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate, count, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gdpcli.bounding.bounder import State
from gdpcli.bounding.box import Branch
from gdpcli.errors import ProblemError
from gdpcli.search.serialisation import Layout, SerialisedNode
from gdpcli.search.subproblem import Restriction

VERSION = 3
HEADER = re.compile(rb"gdpsolve checkpoint (\d{1,9}) ([0-9a-f]{64})\n")
LONGEST_HEADER = 100  # bytes; no more is read of a file that is no checkpoint

Numbering = defaultdict[bytes, int]
"""Gives each array a number when it first sees it."""


class Saved(NamedTuple):
    """Objectives and bounds are in the sense of minimisation. `open_nodes` is None before the tree begins.

    `top` is the layout of the whole model, whose columns the restrictions of the others speak of. `widening`
    counts the widenings of an infeasible model. The nodes cover only the points that meet the rows
    which `symmetry` names. Version 1 has neither of those, nor `feas_tol`. `global_bound`, new in version 3,
    is a bound on the whole model that the blocks, learning or an earlier tree have left.
    """

    model: str
    variables: list[str]
    gaps: tuple[float, float]
    feas_tol: float | None
    point: list[float] | None = None
    nodes: int = 0
    closed: float = math.inf
    stuck: tuple[float, str] = (math.inf, "")
    top: Layout | None = None
    open_nodes: list[SerialisedNode] | None = None
    widening: int = 0
    assumed: str | None = None
    symmetry: str = ""
    global_bound: float = -math.inf
    version: int = VERSION


def content(saved: Saved) -> bytes:
    arrays: Numbering = defaultdict(count().__next__)
    layouts = dict.fromkeys(filter(None, [saved.top, *(node.layout for node in saved.open_nodes or ())]))
    numbers = {layout: number for number, layout in enumerate(layouts)}
    records = [_node_record(node, numbers[node.layout], arrays) for node in saved.open_nodes or ()]
    document = {
        "model": saved.model,
        "variables": saved.variables,
        "gaps": saved.gaps,
        "feas_tol": saved.feas_tol,
        "widening": saved.widening,
        "assumed": saved.assumed,
        "symmetry": saved.symmetry,
        "point": saved.point,
        "nodes": saved.nodes,
        "closed": _number(saved.closed),
        "global_bound": _number(saved.global_bound),
        "stuck": [_number(saved.stuck[0]), saved.stuck[1]],
        "layouts": [_layout_record(layout, arrays) for layout in layouts],
        "open": None if saved.open_nodes is None else records,
        "arrays": [len(array) // 8 for array in arrays],
    }
    line = json.dumps(document, allow_nan=False, separators=(",", ":")).encode() + b"\n"
    body = [line, *map(_little_endian, arrays)]
    return b"".join([b"gdpsolve checkpoint %d %s\n" % (VERSION, _digest(body)), *body])


def read(path: Path) -> Saved:
    try:
        with path.open("rb") as file:
            header = HEADER.match(file.readline(LONGEST_HEADER))
            stored = file.read() if header and int(header[1]) <= VERSION else b""
    except OSError as error:
        raise ProblemError(f"{path}: the checkpoint cannot be read: {error.strerror}") from None
    if header is None:
        raise ProblemError(f"{path}: this is not a checkpoint, and is left as it is; name another path")
    if int(header[1]) > VERSION:
        raise ProblemError(f"{path}: the checkpoint is from a later gdpsolve; upgrade, or name another path")
    try:
        if _digest([stored]) != header[2]:
            raise ValueError
        end = stored.index(b"\n") + 1
        document = json.loads(stored[:end])
        edges = accumulate((8 * length for length in document["arrays"]), initial=end)
        arrays = [_little_endian(stored[a:b]) for a, b in pairwise(edges)]
        return _saved(document, arrays)._replace(version=int(header[1]))
    except AttributeError, LookupError, RecursionError, TypeError, ValueError:
        raise ProblemError(f"{path}: the checkpoint is damaged; delete it to start afresh") from None


def _saved(document: dict[str, Any], arrays: list[bytes]) -> Saved:
    layouts = [_layout(record, arrays) for record in document["layouts"]]
    boxes = {(record[0], record[3]) for record in document["open"] or ()}
    states = {(layout, box): _state(arrays[box], layouts[layout]) for layout, box in boxes}
    return Saved(
        document["model"],
        document["variables"],
        (float(document["gaps"][0]), float(document["gaps"][1])),
        None if document.get("feas_tol") is None else float(document["feas_tol"]),
        document["point"] and [float(value) for value in document["point"]],
        int(document["nodes"]),
        float(document["closed"]),
        (float(document["stuck"][0]), str(document["stuck"][1])),
        layouts[0] if layouts else None,
        document["open"] and [_node(record, layouts, states) for record in document["open"]],
        int(document.get("widening", 0)),
        document.get("assumed") and str(document["assumed"]),
        str(document.get("symmetry", "")),
        float(document.get("global_bound", -math.inf)),
    )


def _layout_record(layout: Layout, arrays: Numbering) -> dict[str, Any]:
    return {
        "fingerprint": layout.fingerprint,
        "recipe": _restriction_record(layout.restriction, arrays),
        "legend": layout.legend,
        "base": arrays[layout.base],
        "hulls": layout.hulls,
    }


def _restriction_record(restriction: Restriction | None, arrays: Numbering) -> dict[str, Any] | None:
    if restriction is None:
        return None
    parent = _restriction_record(restriction.parent, arrays)
    return {"bounds": arrays[restriction.bounds], "cutoff": _number(restriction.cutoff), "parent": parent}


def _restriction(record: dict[str, Any] | None, arrays: list[bytes]) -> Restriction | None:
    if record is None:
        return None
    parent = _restriction(record.get("parent"), arrays)
    return Restriction(arrays[record["bounds"]], float(record["cutoff"]), parent)


def _layout(record: dict[str, Any], arrays: list[bytes]) -> Layout:
    restriction = _restriction(record["recipe"], arrays)
    legend = [(int(column), int(variable), float(a), float(b)) for column, variable, a, b in record["legend"]]
    return Layout(restriction, record["fingerprint"], legend, arrays[record["base"]], record["hulls"], [])


def _node_record(node: SerialisedNode, layout: int, arrays: Numbering) -> list[object]:
    branches = [[branch.column, _number(branch.lower), _number(branch.upper)] for branch in node.branches]
    return [layout, _number(node.bound), node.depth, arrays[node.state.box], branches]


def _node(record: list[Any], layouts: list[Layout], states: dict[tuple[int, int], State]) -> SerialisedNode:
    layout, bound, depth, box, branches = record
    taken = tuple(Branch(int(column), float(lower), float(upper)) for column, lower, upper in branches)
    for branch in taken:
        _check_entries(branch.column, branch.column, layouts[layout])
    return SerialisedNode(float(bound), int(depth), layouts[layout], states[layout, box], taken)


def _state(box: bytes, layout: Layout) -> State:
    entries = np.frombuffer(box).reshape(-1, 3)[:, 0]
    if entries.size:
        _check_entries(entries.min(), entries.max(), layout)
    return State(box, b"", [], False)


def _check_entries(least: float, most: float, layout: Layout) -> None:
    """The kernels do not check their indices."""
    if not 0 <= least <= most < len(layout.base) // 16:
        raise ValueError


def _digest(pieces: Iterable[bytes]) -> bytes:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return digest.hexdigest().encode()


def _number(value: float) -> float | str:
    return value if math.isfinite(value) else str(value)


def _little_endian(doubles: bytes) -> bytes:
    """From the machine's order to the file's, or back."""
    return doubles if sys.byteorder == "little" else np.frombuffer(doubles).byteswap().tobytes()
