"""What is known of a problem without solving it, as ``--validate --json`` prints it."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from gdpcli.errors import Place
from gdpcli.explaining.blocks import describe_blocks
from gdpcli.explaining.diagnosis import diagnose
from gdpcli.limits import Limits
from gdpcli.reading import Problem
from gdpcli.reporting.summary import sizes
from gdpcli.result import FORMAT_VERSION


def validation_of(problem: Problem, limits: Limits) -> dict[str, Any]:
    diagnosis = diagnose(problem.model, limits)
    return {
        "version": FORMAT_VERSION,
        "file": problem.file,
        "name": problem.model.name,
        "status": "valid",
        "sizes": sizes(problem.model),
        "blocks": describe_blocks(problem.model, limits),
        "tables": [asdict(table) for table in problem.tables],
        **{topic: _findings(getattr(diagnosis, topic)) for topic in ("nonconvex", "unbounded", "scaling")},
        "warnings": [str(warning) for warning in problem.warnings],
    }


def _findings(findings: Iterable[tuple[str, Place | None]]) -> list[dict[str, str | None]]:
    return [{"text": text, "place": str(place) if place else None} for text, place in findings]
