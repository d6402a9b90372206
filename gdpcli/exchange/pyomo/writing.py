"""A Pyomo model as a problem file."""

import os
from dataclasses import replace
from typing import Any

from gdpcli.errors import OutputError
from gdpcli.exchange.formats.flat import SUFFIXES, flat_text
from gdpcli.exchange.pyomo.translation import translate
from gdpcli.limits import Limits
from gdpcli.output import OutputFile

_UNNAMED = "unknown"
"""What Pyomo calls a model without a name. The file's stem makes a better one."""


def write_problem(model: Any, path: str | os.PathLike[str]) -> None:
    """Write a Pyomo or Pyomo.GDP model as a problem file, in YAML or JSON as the path's suffix says.

    Raises `ProblemError` for what a problem file cannot express, and `OSError` if the path cannot be written.
    """
    try:
        file = OutputFile(os.fspath(path), SUFFIXES)
        translated = translate(model, Limits()).model
        translated = translated.written
        if translated.name == _UNNAMED:
            translated = replace(translated, name="")
        file.write(flat_text(translated, file.suffix).encode(errors="backslashreplace"))
    except OutputError as error:
        raise OSError(str(error)) from None
