"""The section ``expect``, as plain data. A pair is a range, whose open ends are None."""

import math
from typing import Any

from gdpcli.model.problem import Model
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.symbols import instance_name
from gdpcli.reading.instances import respelt, split_name
from gdpcli.reading.nodes import Node


def expectation(written: Node | None, model: Model) -> dict[str, Any] | None:
    if written is None:
        return None
    expect: dict[str, Any] = {}
    for key, node in written.entries.items():
        if isinstance(node.value, dict):
            named = {instance_name(*split_name(name)): _expected(entry) for name, entry in node.value.items()}
            expect[key] = respelt(named, model)
        elif key == "objectives" and node.value is not None:
            expect[key] = list(map(_expected, node.children))
        elif node.value is not None:
            expect[key] = node.text if key == "status" else _expected(node)
    return expect


def _expected(node: Node) -> Any:
    """The schema lets a number be text, as YAML 1.1 tools make of 1e+10."""
    if isinstance(node.value, list):
        return _range(node)
    value = float(node.text) if isinstance(node.value, str) else node.value
    if isinstance(value, float) and not math.isfinite(value):
        raise Fault(f"expected a finite number, but found {node.text}", node=node)
    return value


def _range(node: Node) -> list[float | None]:
    ends = zip(node.children, (-math.inf, math.inf), strict=True)
    lower, upper = (open_end if end.value is None else float(end.plain()) for end, open_end in ends)
    if not lower <= upper or lower == math.inf or upper == -math.inf:
        raise Fault("this range holds no number", "write [least, most], with null for an open end", node=node)
    return [end if math.isfinite(end) else None for end in (lower, upper)]
