"""Earlier results, as `--start`, `--verify` and `--baseline` read them."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePath
from typing import Any
lazy from hashlib import sha256

from gdpcli.errors import ProblemError
from gdpcli.reading.sections.cases import BASE

Stored = Mapping[str, Any]

_SECTIONS = ("variables", "booleans")
_OPENING_BYTES = 4096  # a block of the disk


class StoredResults:
    """The results of one file. They may come from anywhere, and need only `variables` or `booleans`."""

    def __init__(self, origin: str, documents: Sequence[Any], digest: str | None = None) -> None:
        if not documents or not all(map(_is_result, documents)):
            needs = "`variables` or `booleans`, with a number for each name"
            raise ProblemError(f"{origin} is not a result: it needs {needs}")
        self.origin, self.digest = origin, digest
        self.results: Sequence[Stored] = documents
        self._by_key: dict[tuple[str, str, str], list[Stored]] = {}
        for result in documents:
            variant = result.get("sweep") or {}, result.get("case")
            for key in _keys(str(result.get("file")), str(result.get("name")), *variant):
                self._by_key.setdefault(key, []).append(result)

    def matching(self, file: str, name: str, sweep: Mapping[str, Any], case: str | None) -> Stored | None:
        """The last result of the same file, or else the only one of the same name, at a sweep's point."""
        same_file, same_name = (self._by_key.get(key, []) for key in _keys(file, name, sweep, case))
        return same_file[-1] if same_file else same_name[0] if len(same_name) == 1 else None

    def meant_for(self, file: str, name: str, sweep: Mapping[str, Any], case: str | None) -> Stored | None:
        """A lone result is meant for any problem, and that of the base for any case."""
        if len(self.results) == 1:
            return self.results[0]
        variants = ((point, each) for each in (case, None) for point in (sweep, {}))
        return next(filter(None, (self.matching(file, name, *each) for each in variants)), None)


def point_of(result: Stored) -> dict[str, float]:
    """The values by name, with Booleans as 0 and 1."""
    return {name: float(value) for section in _SECTIONS for name, value in result.get(section, {}).items()}


def read_results(source: str | os.PathLike[str]) -> StoredResults:
    """A file from `-o` or `--json`: one object, an array, or an object on each line."""
    path = os.fspath(source)
    try:
        content = _content(Path(path))
        return StoredResults(path, _json_documents(content), sha256(content).hexdigest())
    except OSError as error:
        raise ProblemError(f"cannot read {path}: {error.strerror}") from error
    except json.JSONDecodeError as error:
        place = f"{path}:{error.lineno}:{error.colno}"
        hint = "use a file from -o FILE.json"
        raise ProblemError(f"{place}: this is not JSON ({error.msg}); {hint}") from error
    except (UnicodeError, RecursionError) as error:
        raise ProblemError(f"{path} is not a JSON result") from error


def _content(path: Path) -> bytes:
    """Of a file that opens like no result, only the opening, which is enough to say what is wrong."""
    with path.open("rb") as file:
        opening = file.read(_OPENING_BYTES)
        text = opening.decode(json.detect_encoding(opening), errors="replace").lstrip()
        return opening + file.read() if text[:1] in ("", "{", "[") else opening


def is_results(content: bytes) -> bool:
    """Whether a JSON file holds results, rather than a problem."""
    try:
        documents = _json_documents(content) if b"status" in content.replace(b"\0", b"") else []
    except ValueError, RecursionError:
        return False
    marks = [isinstance(each, dict) and {"file", "status"} <= each.keys() for each in documents]
    return bool(marks) and all(marks)


def _keys(file: str, name: str, sweep: Mapping[str, Any], case: object) -> list[tuple[str, str, str]]:
    point = repr(
        (case or BASE, sorted((key, float(v) if isinstance(v, int) else v) for key, v in sweep.items()))
    )
    return [("file", PurePath(file.replace("\\", "/")).as_posix(), point), ("name", name, point)]


def _json_documents(content: bytes) -> list[Any]:
    try:
        document = json.loads(content, parse_int=float)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
        return [json.loads(line, parse_int=float) for line in error.doc.split("\n") if line.strip()]
    return document if isinstance(document, list) else [document]


def _is_result(document: Any) -> bool:
    if not isinstance(document, Mapping) or not isinstance(document.get("sweep") or {}, Mapping):
        return False
    sections = [document[key] for key in _SECTIONS if key in document]
    if not sections or not all(isinstance(section, Mapping) for section in sections):
        return False
    numbers = [value for section in sections for value in section.values()]
    numbers += [document[key] for key in ("objective", "bound") if document.get(key) is not None]
    return all(map(_is_number, numbers))


def _is_number(value: Any) -> bool:
    try:
        return math.isfinite(value)
    except TypeError, OverflowError:
        return False
