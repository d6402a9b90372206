"""A bounder that has one kind of cut from integrality."""

from gdpcli.techniques import INTEGER_CUTS
from tests.bounding.support import bounder_of


def bounder_with(program, kind, hull=True):
    bounder = bounder_of(program, hull)
    for name in INTEGER_CUTS:
        bounder.techniques[name].is_on = name == kind
    return bounder
