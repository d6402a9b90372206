"""Why a gap is open, in the terminal."""

from gdpcli.gaps import OpenGap
from gdpcli.model.problem import Model
from gdpcli.reporting.terminal import Terminal
from gdpcli.result import Result


def show_open_gap(terminal: Terminal, result: Result, model: Model, gap: OpenGap, complete: bool) -> None:
    raise NotImplementedError
