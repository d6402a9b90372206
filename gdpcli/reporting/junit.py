"""Results as JUnit XML, which CI servers read: a test case for each file."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from gdpcli.errors import harmless
from gdpcli.reporting.files import Record
from gdpcli.reporting.text import harmless_lines, label_of, number
from gdpcli.reporting.verdicts import style_of, verdict_of


def as_junit(records: Sequence[Record]) -> bytes:
    cases = [_case(record) for record in records]
    totals = {
        "name": "gdpsolve",
        "tests": str(len(cases)),
        "failures": str(sum(case.find("failure") is not None for case in cases)),
        "errors": str(sum(case.find("error") is not None for case in cases)),
        "time": f"{sum(record.get('seconds', 0.0) for record in records):.3f}",
    }
    root = Element("testsuites", totals)
    SubElement(root, "testsuite", totals, skipped="0").extend(cases)
    indent(root)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n"


def _case(record: Record) -> Element:
    """A file fails just when it would make the command exit with a code other than 0."""
    status, differences = record["status"], record.get("differences")
    name, file, time = harmless(label_of(record)), harmless(record["file"]), record.get("seconds", 0.0)
    case = Element("testcase", classname="gdpsolve", name=name, file=file, time=f"{time:.3f}")
    if style_of(verdict_of(status, differences)) != "good":
        kind = "error" if status in ("error", "interrupted") else "failure"
        text = harmless_lines("\n".join(differences or [record.get("message") or status]))
        fault = SubElement(case, kind, type="difference" if differences else status)
        fault.set("message", text.partition("\n")[0])
        fault.text = text
    SubElement(case, "system-out").text = harmless(_summary(record))
    return case


def _summary(record: Record) -> str:
    known = [key for key in ("objective", "bound") if record.get(key) is not None]
    figures = "".join(f", {key} {number(record[key], 12)}" for key in known)
    return f"{record['name'] or record['file']}: {record['status']}{figures}"
