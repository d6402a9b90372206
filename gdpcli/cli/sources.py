"""The problem files that the command line names."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from gdpcli.reading.ceilings import FILE_BYTES
from gdpcli.reading.results import is_results

_PROBLEM_NAME = re.compile(r"([^.].*)\.(ya?ml|json|nl|lp|mps)(\.gz)?", re.IGNORECASE | re.DOTALL)
_LINEAR = ("lp", "mps")
_EXPORT_OPENING = re.compile(
    rb"\\ \w+\nM..imize\n objective\w*: |(\* .*\n)?NAME \w+ FREE\nROWS\n N  objective"
)
_RESULT_OPENING = re.compile(rb'\s*\[?\s*\{\s*"version":\s*\d+,\s*"file":')
_SCHEMA_OPENING = re.compile(rb'\s*\{\s*"\$schema":\s*"https://json-schema.org/')


class Listed(NamedTuple):
    """A problem file, or a folder with the `error` that says why it yields none."""

    path: str
    error: str = ""


def listed_files(arguments: Sequence[str]) -> list[Listed]:
    return [file for argument in arguments for file in _listed(argument)]


def is_folder(argument: str) -> bool:
    try:
        return argument not in ("", "-") and Path(argument).is_dir()
    except OSError:  # the reader says what is wrong with the path
        return False


def _listed(argument: str) -> list[Listed]:
    """The file itself, or the problem files directly in a folder, apart from hidden ones."""
    if not is_folder(argument):
        return [Listed(argument)]
    try:
        paths = [path for path in Path(argument).iterdir() if _PROBLEM_NAME.fullmatch(path.name)]
        paths = [path for path in paths if not path.is_dir() and not _is_by_product(path)]
        files = sorted(map(str, _without_exports(paths)))
    except OSError as error:
        return [Listed(argument, f"{argument}: error: cannot list the folder: {error.strerror}")]
    empty = f"{argument}: error: the folder holds no .yaml, .yml, .json, .nl, .lp or .mps problem file"
    return [Listed(file) for file in files] or [Listed(argument, empty)]


def _without_exports(paths: list[Path]) -> list[Path]:
    """Beside other problems, an .lp or .mps file is left out if it has one's name or `--export` wrote it."""
    names = {path: name for path in paths if (name := _PROBLEM_NAME.fullmatch(path.name))}
    stems = {name[1] for name in names.values() if name[2].lower() not in _LINEAR}
    return [
        path
        for path, name in names.items()
        if not (stems and name[2].lower() in _LINEAR and (name[1] in stems or _is_export(path)))
    ]


def _is_export(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return bool(_EXPORT_OPENING.match(file.read(1000)))
    except OSError:
        return False


def _is_by_product(path: Path) -> bool:
    """An earlier result, even if cut short or saved again by another tool, or the output of `--schema`."""
    if path.suffix.lower() != ".json":
        return False
    try:
        with path.open("rb") as file:
            content = file.read(FILE_BYTES)
    except OSError:
        return False
    return bool(_RESULT_OPENING.match(content) or _SCHEMA_OPENING.match(content)) or is_results(content)
