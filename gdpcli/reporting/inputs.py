"""What a run was given, in words."""

import json
from collections.abc import Iterator, Mapping
from typing import Any


def changes_of(record: Mapping[str, Any]) -> dict[str, object]:
    """All that sets a what-if apart from the file, by names such as ``set gas``."""
    inputs = record.get("inputs", {})
    changes = {
        f"{flag} {name}": value for flag in ("set", "fix") for name, value in inputs.get(flag, {}).items()
    }
    changes |= {"data": ", ".join(inputs["data"])} if inputs.get("data") else {}
    return {
        name: json.dumps(x, ensure_ascii=False) if isinstance(x, list | dict) else x
        for name, x in changes.items()
    }


def input_rows(record: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    inputs = record.get("inputs", {})
    if record.get("case"):
        yield "case", record["case"]
    yield from ((name, in_words(value)) for name, value in changes_of(record).items())
    yield from ((f"option {name}", in_words(value)) for name, value in inputs.get("options", {}).items())
    yield from ((f"SHA-256 of {path}", digest) for path, digest in inputs.get("files", {}).items())
    if "release" in inputs:
        yield "release", inputs["release"]


def in_words(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(in_words, value))
    return str(value).lower() if isinstance(value, bool) else str(value)
