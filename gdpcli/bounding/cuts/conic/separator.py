"""Separates the tangents of a program's cones, and the sectors of its phasors, in the selected scopes."""

import math

from gdpcli.bounding.cuts.conic.cone import Cone, contact
from gdpcli.bounding.cuts.conic.minors import find_minors
from gdpcli.bounding.cuts.conic.polar import Phasor, find_phasors, polar_cone
from gdpcli.bounding.cuts.conic.products import Products
from gdpcli.bounding.relaxation import Cut, Relaxation
from gdpcli.operators.power import SQUARE
from gdpcli.operators.product import PRODUCT
from gdpcli.operators.trigonometric import COS

ON = 1  # a selected scope's state, as the relaxation has it in C
DEPTH = 1e-7  # in the LP's units; a network's losses are small differences of these products


class Cones:
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.phasors: list[Phasor] = []
        self.cones: list[Cone] = []
        operators = set(relaxation.lifted.operators)
        if PRODUCT in operators and (COS in operators or SQUARE in operators):
            products = Products(relaxation.lifted)
            self.phasors += find_phasors(products)
            polar = filter(None, (polar_cone(phasor, products) for phasor in self.phasors))
            for cone in (*polar, *find_minors(products)):
                multiples = list(products.multiples(cone))
                self.cones += [cone, *multiples] if not multiples or products.is_in_rows(cone) else multiples

    def selected(self) -> list[Cone]:
        state = self.relaxation.state
        return [cone for cone in self.cones if state[cone.scope] == ON]

    def sectors(self) -> list[Cut]:
        """For the box of the matrix."""
        relaxation = self.relaxation
        selected = (phasor for phasor in self.phasors if relaxation.state[phasor.scope] == ON)
        return [cut for phasor in selected for cut in phasor.sector(relaxation)]

    def separate(self) -> int:
        if not (self.cones or self.phasors):
            return 0
        point, cuts = self.relaxation.matrix.point, self.sectors()
        for cone in self.selected():
            c, s, p, q = cone.at(point)
            if p * q < c * c + s * s < math.inf:
                cuts.append(cone.tangent(*contact(c, s, p, q)))
        return self.relaxation.offer_cuts(cuts, DEPTH)
