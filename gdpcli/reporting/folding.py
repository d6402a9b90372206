"""Many instances of one name in a few patterns, such as ``make[*, 1..3]``."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

from gdpcli.model.names import Subscripts
from gdpcli.reporting.families import in_order

MOST_PATTERNS = 40  # for one name; scattered instances get one pattern that covers them
MOST_RUNS = 3  # in one subscript; the members of the others are only counted


class Pattern(NamedTuple):
    """The `keys` are the instances that exist and match its text, unless that says "some of"."""

    text: str
    keys: list[Subscripts]


def folded_names(
    stem: str, keys: Collection[Subscripts], family: Sequence[Subscripts], complete: bool
) -> list[Pattern]:
    """Patterns for some `keys` of a `family`, whose keys are all of one length."""
    axes = [in_order(column) for column in zip(*family, strict=True)]
    patterns = []
    ordered = [key for key in family if key in keys]
    blocks = list(islice(_blocks(ordered, family), MOST_PATTERNS + 1))
    prefix, blocks = ("some of ", [ordered]) if len(blocks) > MOST_PATTERNS else ("", blocks)
    for block in blocks:
        chosen = [set(column) for column in zip(*block, strict=True)]
        for k, axis in enumerate(axes if len(block) > 1 else ()):
            wider = [*chosen[:k], set(axis), *chosen[k + 1 :]]
            chosen = wider if len(chosen[k]) > 1 and len(_matching(family, wider)) == len(block) else chosen
        texts = [_runs(members, axis, complete) for members, axis in zip(chosen, axes, strict=True)]
        patterns.append(Pattern(f"{prefix}{stem}[{', '.join(texts)}]" if texts else stem, block))
    return sorted(patterns, key=lambda pattern: -len(pattern.keys))


def _matching(family: Sequence[Subscripts], chosen: Sequence[set[str]]) -> list[Subscripts]:
    return [key for key in family if all(map(set.__contains__, chosen, key, strict=True))]


def _blocks(keys: list[Subscripts], family: Sequence[Subscripts]) -> Iterator[list[Subscripts]]:
    """Groups of keys, each of which is all that the family has of some product of members."""
    around = _matching(family, [set(column) for column in zip(*keys, strict=True)])
    if len(around) == len(keys):
        yield keys
        return
    splits = (groups for axis in range(len(keys[0])) if len(groups := _alike_along(keys, axis)) > 1)
    for group in min(splits, key=len):
        yield from _blocks(group, around)


def _alike_along(keys: list[Subscripts], axis: int) -> list[list[Subscripts]]:
    """Members of an axis go together if the rest of their keys are the same."""
    rests = defaultdict[str, set[Subscripts]](set)
    for key in keys:
        rests[key[axis]].add(key[:axis] + key[axis + 1 :])
    kinds = {member: frozenset(rest) for member, rest in rests.items()}
    groups = defaultdict[frozenset[Subscripts], list[Subscripts]](list)
    for key in keys:
        groups[kinds[key[axis]]].append(key)
    return list(groups.values())


def _runs(members: set[str], axis: list[str], complete: bool) -> str:
    if len(members) == len(axis) > 1:
        return "*"
    runs: list[list[str]] = []
    for is_chosen, group in groupby(axis, members.__contains__):
        run = list(group) if is_chosen else []
        runs += [run] if len(run) > 2 else [[member] for member in run]
    shown = runs if complete or len(runs) <= MOST_RUNS else runs[: MOST_RUNS - 1]
    texts = [_quoted(run[0]) + (f"..{_quoted(run[-1])}" if run[1:] else "") for run in shown]
    if rest := len(members) - sum(map(len, shown)):
        texts.append(f"{rest:,} more")
    return texts[0] if len(texts) == 1 else f"{{{', '.join(texts)}}}"


def _quoted(member: str) -> str:
    return repr(member) if "," in member else member
