"""The names that results show, such as ``open[north].pump[2]``, taken apart again."""

import re
from collections.abc import Iterable

Subscripts = tuple[str, ...]

# A member may hold brackets of its own. So the subscripts end only where the name ends, or goes on after a
# dot, and never within a member that is quoted for its comma.
_QUOTED = r"""(?<=[\[,])(?:'[^']*,[^']*'|"[^"]*,[^"]*")(?=[],])"""
_BRACKETS = re.compile(rf"\[((?>{_QUOTED}|.)*?)\](?=\Z|\.(?!\d)[^][,]+(?:\[|\Z))", re.DOTALL)
_MEMBER = re.compile(r"""'([^']*,[^']*)'(?=,|$)|"([^"]*,[^"]*)"(?=,|$)|([^,]+)""")


def parted(name: str) -> tuple[str, Subscripts]:
    """``open[north].pump[2]`` as ``open.pump`` and its subscripts."""
    if "[" not in name:
        return name, ()
    members = (member for inside in _BRACKETS.findall(name) for member in _MEMBER.findall(inside))
    return _BRACKETS.sub("", name), tuple(["".join(member) for member in members])


def stem_of(name: str) -> str:
    return _BRACKETS.sub("", name)


def is_named(name: str, wanted: Iterable[str]) -> bool:
    """Whether one of the wanted is the name. It may leave out all subscripts, and the terms around it."""
    stem, key = parted(name)
    for text in wanted:
        own, given = parted(text)
        fits = len(given) == len(key) and all(a.strip() in ("*", b) for a, b in zip(given, key, strict=True))
        if own in (stem, stem.rpartition(".")[2]) and (fits or not given):
            return True
    return False
