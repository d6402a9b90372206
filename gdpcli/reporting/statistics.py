"""The table of `--stats`: what each technique cost and gained."""

from collections.abc import Iterator, Mapping

from gdpcli.reporting.terminal import Terminal
from gdpcli.reporting.text import duration
from gdpcli.techniques import KIND_OF

_ROW = "{:<22} {:<10} {:>11} {:>9} {:>6} {:>11}"


def show_statistics(out: Terminal, statistics: Mapping[str, Mapping[str, float]], seconds: float) -> None:
    """The dearest first. Those that were never called are left out."""
    out.line()
    out.table(_lines(statistics, seconds))
    out.line("A technique's time includes that of the others which it calls.", "dim")


def _lines(statistics: Mapping[str, Mapping[str, float]], seconds: float) -> Iterator[str]:
    yield _ROW.format("technique", "kind", "calls", "time", "share", "successes")
    for name, counts in sorted(statistics.items(), key=lambda item: -item[1]["seconds"]):
        if calls := counts["calls"]:
            time, share = duration(counts["seconds"]), f"{counts['seconds'] / seconds:.0%}" if seconds else ""
            yield _ROW.format(name, KIND_OF[name], f"{calls:,}", time, share, f"{counts['successes']:,}")
