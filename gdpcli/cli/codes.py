"""Exit codes. A batch exits with the highest among its files."""

lazy from gdpcli.result import Result

SUCCESS = 0
DIFFERENCE = 1
BAD_INPUT = 2
STOPPED = 5
OUR_FAULT = 70
INTERRUPTED = 130

BY_STATUS = {
    "optimal": SUCCESS,
    "error": BAD_INPUT,
    "infeasible": 3,
    "unbounded": 4,
    **dict.fromkeys(("time_limit", "node_limit", "memory_limit", "unproven"), STOPPED),
    "interrupted": INTERRUPTED,
}


def exit_code(result: Result) -> int:
    """A result that was compared with its `expect` is judged by that alone."""
    if result.differences is None:
        return BY_STATUS[result.status]
    return DIFFERENCE if result.differences else SUCCESS
