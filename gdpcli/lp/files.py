"""HiGHS's reader of MPS and LP files. It only parses: what its answer is worth, the caller judges."""

import math
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from highspy._core import HighsStatus, HighsVarType, ObjSense, cb

from gdpcli.lp.highs import Highs

_WHOLE = (HighsVarType.kInteger, HighsVarType.kSemiInteger)
_SEMI = (HighsVarType.kSemiContinuous, HighsVarType.kSemiInteger)


class ReadColumn(NamedTuple):
    """One that `is_semi` may also be 0. Its `entries` are pairs of a row and a coefficient."""

    name: str
    cost: float
    lower: float
    upper: float
    is_integer: bool
    is_semi: bool
    entries: list[tuple[int, float]]


class ReadRow(NamedTuple):
    name: str
    lower: float
    upper: float


@dataclass(frozen=True)
class ReadModel:
    """The objective is ``offset + c'x + x'Qx/2``, and `hessian` has the lower triangle of Q."""

    columns: list[ReadColumn]
    rows: list[ReadRow]
    hessian: list[tuple[int, int, float]]
    offset: float
    maximize: bool


def parse(text: str, suffix: str) -> tuple[ReadModel | None, list[str]]:
    """The model, unless HiGHS refuses it, and the messages of its log. It reads only from a named file."""
    log: list[str] = []
    highs = Highs(infinite_bound=math.inf, infinite_cost=math.inf, large_matrix_value=math.inf)
    highs.set(small_matrix_value=1e-12, log_to_console=False, output_flag=True)
    highs.api.setCallback(lambda _kind, message, *_: log.append(message.strip()), None)
    highs.api.startCallback(cb.HighsCallbackType.kCallbackLogging)
    with TemporaryDirectory() as folder:
        (path := Path(folder, f"model{suffix}")).write_bytes(f"{text}\n".encode())
        try:
            status = highs.api.readModel(str(path))
        except UnicodeDecodeError:  # a long message was cut within a letter
            return None, log
    return None if status == HighsStatus.kError else _model(highs.api.getModel()), log


def _model(model: Any) -> ReadModel:
    """HiGHS forgets all names if two are the same, and these are then empty."""
    lp = model.lp_
    kinds = lp.integrality_ or [HighsVarType.kContinuous] * lp.num_col_
    names = lp.col_names_ or [""] * lp.num_col_
    numbers = (map(float, each) for each in (lp.col_cost_, lp.col_lower_, lp.col_upper_))
    columns = [
        ReadColumn(name, cost, lower, upper, kind in _WHOLE, kind in _SEMI, entries)
        for name, cost, lower, upper, kind, entries in zip(
            names, *numbers, kinds, _by_columns(lp.a_matrix_), strict=True
        )
    ]
    rows = map(ReadRow, lp.row_names_ or [""] * lp.num_row_, lp.row_lower_, lp.row_upper_, strict=True)
    hessian = [(i, j, q) for j, column in enumerate(_by_columns(model.hessian_)) for i, q in column if q]
    return ReadModel(columns, list(rows), hessian, lp.offset_, lp.sense_ == ObjSense.kMaximize)


def _by_columns(matrix: Any) -> list[list[tuple[int, float]]]:
    entries = list(zip(matrix.index_, matrix.value_, strict=True))
    return [entries[first:last] for first, last in pairwise(matrix.start_)]
