"""The .sol file, in which an AMPL solver gives its answer."""

from collections.abc import Mapping
from typing import Any

from gdpcli.errors import harmless
from gdpcli.exchange.formats.nl_lines import Header
from gdpcli.exchange.formats.spelling import number

# Callers take 100 to 199 for an optimum too, so a gap that stays open counts among the limits.
_VERDICTS = {"optimal": 0, "infeasible": 200, "unbounded": 300}
_LIMITS = ("time_limit", "node_limit", "memory_limit", "interrupted", "unproven")
_LIMIT_WITH_POINT, _LIMIT_WITHOUT_POINT = 400, 470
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
    lines += [*map(number, values), f"objno 0 {_code(result['status'], bool(values))}"]
    return "".join(f"{line}\n" for line in lines)


def _message(result: Mapping[str, Any]) -> str:
    # JuMP tells a time limit from the other limits by these words.
    has_words = result["status"] == "time_limit" and result["variables"]
    parts = ["time limit, feasible solution" if has_words else result["status"]]
    parts += [f"{key} {result[key]:.10g}" for key in ("objective", "bound") if result[key] is not None]
    parts += [result["message"][:300]] if result.get("message") else []
    parts += [f"warning: {warning[:300]}" for warning in result.get("warnings", ())]
    return harmless("; ".join(parts))


def _code(status: str, has_point: bool) -> int:
    if status in _VERDICTS:
        return _VERDICTS[status]
    return (_LIMIT_WITH_POINT if has_point else _LIMIT_WITHOUT_POINT) + _LIMITS.index(status)
