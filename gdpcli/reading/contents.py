"""The bytes of the files that a problem was read from, for their digests and for reading it again."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
lazy from hashlib import sha256


class Contents:
    """Each file is read once, also a pipe. The paths are as the problem names them."""

    def __init__(self) -> None:
        self._bytes: dict[str, bytes] = {}

    @contextmanager
    def in_use(self) -> Iterator[dict[str, str]]:
        """Within the block, files are taken from here. It yields the SHA-256 of each that the block reads."""
        digests: dict[str, str] = {}
        with _IN_USE.set((self._bytes, digests)):
            yield digests


_IN_USE: ContextVar[tuple[dict[str, bytes], dict[str, str]] | None] = ContextVar("contents", default=None)


def remembered(name: str, read: Callable[[], bytes]) -> bytes:
    """Every reader gets a file's bytes through here."""
    if (in_use := _IN_USE.get()) is None:
        return read()
    known, digests = in_use
    if name not in known:
        known[name] = read()
    if name not in digests:
        digests[name] = sha256(known[name]).hexdigest()
    return known[name]
