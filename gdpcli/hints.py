"""The names that an error offers in place of a wrong one."""

from collections.abc import Iterable, Sequence
from itertools import islice
lazy from difflib import get_close_matches

_MOST_CANDIDATES = 20_000  # names compared for a hint; more would delay the error


def did_you_mean(word: str, candidates: Iterable[str]) -> str:
    """A hint that names the closest candidate, or nothing when none is close."""
    folded = {name.casefold()[:80]: name for name in islice(candidates, _MOST_CANDIDATES) if name != word}
    close = get_close_matches(word.casefold()[:80], folded, n=1)
    return f"did you mean '{folded[close[0]]}'?" if close else ""


def listing(words: Sequence[str], last: str = "and", most: int = 8) -> str:
    """``a, b and c``, cut short when there are many."""
    if len(words) > most:
        return f"{', '.join(words[:most])} {last} {len(words) - most:,} more"
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)
