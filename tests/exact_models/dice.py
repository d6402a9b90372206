"""Random decimals, as Fractions."""

import math
import random
from fractions import Fraction

CENT = Fraction("0.01")


class Dice(random.Random):
    def decimal(self, lower, upper, places=2):
        steps = 10**places
        return Fraction(self.randint(math.ceil(lower * steps), math.floor(upper * steps)), steps)

    def decimals(self, count, lower, upper, places=2):
        return [self.decimal(lower, upper, places) for _ in range(count)]

    def power(self, lowest, highest):
        return Fraction(10) ** self.randint(lowest, highest)

    def nudge(self, unit=CENT):
        """Added to a side, this leaves a row to hold exactly, or to miss or clear by one unit."""
        return self.choice([0, 0, -unit, unit])

    def chance(self, probability=0.5):
        return self.random() < probability

    def sign(self):
        return self.choice([1, -1])

    def far(self):
        """What people type for no bound."""
        return self.choice([1e20, math.inf])

    def maybe_far(self):
        return self.far() if self.chance() else None

    def shuffled(self, items):
        return self.sample(items, len(items))

    def some(self, items):
        """At least one."""
        return self.sample(items, self.randint(1, len(items))) if items else []
