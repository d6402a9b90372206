"""Files to be written, such that nothing is lost: no input, and after a failure not the earlier file."""

import contextlib
import os
import shutil
from collections.abc import Collection, Hashable, Iterable, Iterator
from pathlib import Path

from gdpcli.errors import OutputError


class Destinations:
    """The paths that one run writes, each with the flag that names it. No two may be the same file."""

    def __init__(self, named: Iterable[tuple[str, str]] = ()) -> None:
        self._by_identity: dict[Hashable, tuple[str, str]] = {}
        for flag, path in named:
            if earlier := self._by_identity.get(identity := _identity(path)):
                raise OutputError(
                    f"{flag} needs a file of its own, and {' '.join(earlier)} writes {path} too"
                )
            self._by_identity[identity] = flag, path

    def spare(self, inputs: Iterable[str | int], role: str) -> None:
        """Raises if one of them is an input, which is a path or an open file's number."""
        for source in inputs if self._by_identity else ():
            if clash := self._by_identity.get(_identity(source)):
                flag, path = clash
                raise OutputError(f"cannot write {path}: it is {role}; give {flag} another path")


def is_same_file(first: str, second: str) -> bool:
    return _identity(first) == _identity(second)


def _identity(file: str | int) -> Hashable:
    """The same for all names of a file, through links of either kind. It need not exist yet."""
    with contextlib.suppress(OSError):
        if (status := os.stat(file)).st_ino:  # some file systems do not number their files
            return status.st_dev, status.st_ino
    return file if isinstance(file, int) else os.path.normcase(os.path.realpath(file))


class OutputFile:
    """Making one proves that the path can be written, so that no solve is wasted on a typing slip."""

    def __init__(self, path: str, suffixes: Collection[str] = ()) -> None:
        self.path = path
        self.suffix = Path(path).suffix.lower()
        if suffixes and self.suffix not in suffixes:
            raise OutputError(f"cannot write {path}: the name must end in {' or '.join(suffixes)}")
        self.target = Path(os.path.realpath(path))  # write through a link, not over it
        self._draft = self.target.with_name(f".gdpsolve-{os.urandom(6).hex()}.tmp")
        with self._drafting():
            if self.target.exists() and not self.target.is_file():
                raise OutputError(f"cannot write {path}: it is not a regular file")
            if self.target.exists() and not os.access(self.target, os.W_OK):
                raise OutputError(f"cannot write {path}: it is read-only")
            self._write_draft(b"\n")

    def write(self, content: bytes) -> None:
        with self._drafting():
            self._write_draft(content)
            with contextlib.suppress(OSError):
                shutil.copymode(self.target, self._draft)
            self._draft.replace(self.target)

    def _write_draft(self, content: bytes) -> None:
        with self._draft.open("xb") as draft:
            draft.write(content)
            draft.flush()
            os.fsync(draft.fileno())  # a full disk may show only now

    @contextlib.contextmanager
    def _drafting(self) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError as error:
            raise OutputError(f"cannot write {self.path}: its folder does not exist") from error
        except OSError as error:
            raise OutputError(f"cannot write {self.path}: {error.strerror}") from error
        finally:
            with contextlib.suppress(OSError):
                self._draft.unlink()
