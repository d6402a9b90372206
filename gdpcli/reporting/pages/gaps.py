"""Why a gap is open, on the page."""

from xml.etree.ElementTree import Element

from gdpcli.gaps import OpenGap
from gdpcli.model.problem import Model
from gdpcli.result import Result


def gap_section(result: Result, model: Model, gap: OpenGap) -> Element:
    raise NotImplementedError
