"""A name's values as a pandas `DataFrame`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gdpcli.errors import ProblemError
from gdpcli.hints import did_you_mean, listing
from gdpcli.reporting.files import Record
from gdpcli.reporting.legend import Legend
from gdpcli.reporting.long_tables import long_tables, typed

if TYPE_CHECKING:
    from pandas import DataFrame


def frame_of(records: Sequence[Record], name: str, *, by_case: bool = False) -> DataFrame:
    try:
        import pandas
    except ImportError:
        raise ImportError("a table needs pandas: pip install 'gdpcli[pandas]'") from None

    solved = [record for record in records if record["objective"] is not None]
    if not solved:
        raise ProblemError(f"there is no point to make a table of: the status is {records[0]['status']}")
    tables = [(record, long_tables(record)) for record in solved]
    rows = [(record, *row) for record, each in tables for row in each.get(name, {}).items()]
    legend = Legend.of(*solved)
    if not rows and name not in legend.indices:
        names = list(tables[0][1])
        raise ProblemError(
            f"the result has no '{name}'; {did_you_mean(name, names) or f'it has {listing(names)}'}"
        )
    indices = legend.index_names(name, len(rows[0][1]) if rows else len(legend.indices[name]))
    columns = [[record.get("case") for record, _, _ in rows]] if by_case else []
    columns += [typed([key[k] for _, key, _ in rows]) for k in range(len(indices))]
    frame = pandas.DataFrame(dict(enumerate([*columns, [value for _, _, value in rows]])))
    return frame.set_axis([*["case"][:by_case], *indices, name], axis="columns")
