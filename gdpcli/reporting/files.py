"""Results as JSON and CSV."""

import csv
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from gdpcli.reporting.inputs import changes_of
from gdpcli.reporting.text import harmless_lines

Record = Mapping[str, Any]
"""A result as `Result.to_dict` gives it."""

_FIGURES = ("objective", "bound", "gap", "max_violation", "nodes", "seconds")
_CSV_FIELDS = ("file", "name", "status", *_FIGURES, "message")
_VALUES = ("variables.", "booleans.", "slack.", "multiplier.", "expressions.", "costs.")
_LAST = ("reduced_costs.", "repair.", "set.", "fix.", "data")
"""They follow all the values, whose positions scripts may depend on."""
_SHARED = ("file", "name", "sweep", "case", "inputs", "objective_names")
_FORMULA_STARTS = ("=", "+", "-", "@")


def json_line(record: Record) -> str:
    return json.dumps(record, allow_nan=False) + "\n"


def as_json(records: Sequence[Record], batch: bool) -> bytes:
    """An array for a batch, however few files it has, and otherwise the one object."""
    return (json.dumps(records if batch else records[0], indent=2, allow_nan=False) + "\n").encode()


def as_csv(results: Sequence[Record], batch: bool) -> bytes:
    """A row for each file of a batch. A single result is turned on its side: a row for each field."""
    records = [_flat(each) for result in results for each in by_solution(result)]
    keys = list(dict.fromkeys(key for record in records for key in record))
    # A conflict, which few results have, comes before the values.
    keys.sort(key=lambda key: (key.startswith(_LAST), key.startswith(_VALUES)))
    rows: Iterable[Sequence[object]] = [keys, *([record.get(key) for key in keys] for record in records)]
    if not batch:
        titles = ["value"] if len(records) == 1 else [f"solution {k + 1}" for k in range(len(records))]
        rows = [("field", *titles), *zip(*rows, strict=True)]
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a local code page


def fields_of(result: Record) -> dict[str, object]:
    """All but the values."""
    record: dict[str, object] = {f"sweep.{name}": value for name, value in result.get("sweep", {}).items()}
    record.update((key, result.get(key)) for key in _CSV_FIELDS)
    if "solution" in result:
        record["solution"] = result["solution"]
    record.update((key, "; ".join(result[key])) for key in ("conflict", "differences") if key in result)
    if result.get("warnings"):
        record["warnings"] = "; ".join(result["warnings"])
    if "case" in result:
        record["case"] = result["case"]
    objectives = zip(result.get("objective_names", ()), result.get("objectives", ()), strict=False)
    record.update((f"objectives.{name}", value) for name, value in objectives)
    return record


def _flat(result: Record) -> dict[str, object]:
    record = fields_of(result)
    for section in ("variables", "booleans"):
        record.update((f"{section}.{name}", value) for name, value in result[section].items())
    for key in ("slack", "multiplier"):
        record.update((f"{key}.{name}", row[key]) for name, row in result.get("constraints", {}).items())
    for section in ("expressions", "costs"):
        record.update((f"{section}.{name}", value) for name, value in result.get(section, {}).items())
    record.update((f"reduced_costs.{name}", value) for name, value in result.get("reduced_costs", {}).items())
    record.update((f"repair.{name}", x) for name, x in result.get("repair", {}).get("changes", {}).items())
    record.update((name.replace(" ", ".", 1), value) for name, value in changes_of(result).items())
    return record


def by_solution(result: Record) -> list[Record]:
    """A result with `solutions` or a `front` is as many results, each with its rank."""
    if not (several := result.get("solutions") or result.get("front")):
        return [result]
    shared = {key: result[key] for key in _SHARED if key in result}
    ranked = [result, *(shared | other for other in several[1:])]
    return [{**each, "solution": rank} for rank, each in enumerate(ranked, 1)]


def _cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets the apostrophe that marks it as text."""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    text = harmless_lines(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
