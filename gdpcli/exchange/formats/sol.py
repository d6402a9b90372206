"""The .sol file, in which an AMPL solver gives its answer."""

from collections.abc import Mapping
from typing import Any

from gdpcli.errors import harmless
from gdpcli.exchange.formats.spelling import number
from gdpcli.reading.nl.lines import Header

_CODES = {
    "optimal": (0, 0),
    "infeasible": (200, 200),
    "unbounded": (300, 350),
    "unproven": (400, 470),  # callers take 100 to 199 for an optimum too, so this counts among the limits
    "interrupted": (401, 471),
    "time_limit": (402, 472),
    "node_limit": (404, 474),
    "memory_limit": (410, 480),
}
"""`solve_result_num` with a point and without one, as the drivers of AMPL's MP library give it."""
_WITH_TOLERANCE = "3"
"""As the second option this announces a further number, which we do not give."""


def sol_text(solver: str, result: Mapping[str, Any], header: Header) -> str:
    """`result` is as `Result.to_dict` gives it, with the variables in the order of the file."""
    values = list(result["variables"].values())
    options = list(header.options or ("1", "1", "0"))
    if options[1:2] == [_WITH_TOLERANCE]:
        options[1] = "1"
    options += ["0"] * (3 - len(options))  # readers need three
    lines = [f"{solver}: {_message(result)}", "", "Options", len(options), *options]
    lines += [header.constraints, 0, header.variables, len(values)]  # there are no duals
    with_point, without = _CODES[result["status"]]
    lines += [*map(number, values), f"objno 0 {with_point if values else without}"]
    return "".join(f"{line}\n" for line in lines)


def _message(result: Mapping[str, Any]) -> str:
    # JuMP tells a time limit from the other limits by these words.
    has_words = result["status"] == "time_limit" and result["variables"]
    parts = ["time limit, feasible solution" if has_words else result["status"]]
    parts += [f"{key} {result[key]:.10g}" for key in ("objective", "bound") if result[key] is not None]
    parts += [result["message"][:300]] if result.get("message") else []
    parts += [f"warning: {warning[:300]}" for warning in result.get("warnings", ())]
    return harmless("; ".join(parts))
