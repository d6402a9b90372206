"""A bounder that has one kind of cut from integrality."""

from tests.bounding.support import bounder_of
from tests.integer_models.generator import KINDS


def bounder_with(program, kind, hull=True):
    bounder = bounder_of(program, hull)
    for name in KINDS:
        bounder.techniques[name].is_on = name == kind
    return bounder
