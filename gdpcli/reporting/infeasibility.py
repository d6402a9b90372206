"""A conflict and a repair, in the terminal."""

from gdpcli.events import Outcome
from gdpcli.infeasibility import Conflict
from gdpcli.model.problem import Model
from gdpcli.reporting.lists import show_list
from gdpcli.reporting.terminal import Terminal
from gdpcli.result import Result


def conflict_title(conflict: Conflict) -> str:
    remark = "none can be left out" if conflict.minimal else "fewer may be enough"
    return f"These cannot hold together within the bounds ({remark})"


def show_infeasibility(
    terminal: Terminal, result: Result, model: Model, outcome: Outcome, complete: bool
) -> None:
    if conflict := outcome.conflict:
        rows = [(name, str(place or "")) for name, place in conflict.members]
        show_list(terminal, conflict_title(conflict), rows, complete)
