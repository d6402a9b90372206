"""What is known of a problem without solving it, as ``--validate --json`` prints it."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from gdpcli.api import record_of
from gdpcli.explaining.blocks import describe_blocks
from gdpcli.explaining.diagnosis import Diagnosis, Finding, diagnose
from gdpcli.limits import Limits
from gdpcli.reading import Problem
from gdpcli.reporting.summary import sizes


def validate(problem: Problem, limits: Limits) -> tuple[dict[str, Any], Diagnosis]:
    diagnosis = diagnose(problem.model, limits)
    record = record_of(problem, "valid") | {
        "sizes": sizes(problem.model),
        "blocks": describe_blocks(problem.model, limits),
        "tables": [asdict(table) for table in problem.tables],
        **{topic: _findings(getattr(diagnosis, topic)) for topic in ("nonconvex", "unbounded", "scaling")},
        "warnings": [str(warning) for warning in (*problem.warnings, *diagnosis.undefined)],
    }
    return record, diagnosis


def _findings(findings: Iterable[Finding]) -> list[dict[str, str | None]]:
    return [{"text": each.text, "place": str(each.place) if each.place else None} for each in findings]
