"""Colour refinement (Weisfeiler and Leman): vertices keep one colour while their neighbours' colours agree.

A colour is a hash, so two refinements of one graph can be compared. It only proposes: a collision is
harmless.
"""

from gdpcli.numerics.vectors import Integers, integer_zeros, integers

PRIME = 2_147_483_647
MOST_ROUNDS = 30  # a difference that needs more steps to spread shows when the permutation is checked


class Refinement:
    def __init__(self, vertices: int, tails: list[int], heads: list[int], labels: list[int]) -> None:
        """The edges are directed, and their labels are any hashes."""
        self.tail, self.head = integers(tails), integers(heads)
        self.label = integers([label & 0x3FFFFFFF for label in labels])
        self.total, self.table = integer_zeros(vertices), integer_zeros(2 * vertices)
        self.work = 0

    def refine(self, colours: Integers) -> None:
        """In place, until no colour splits."""
        total, count = self.total, self.count(colours)
        for _ in range(MOST_ROUNDS):
            for edge in range(len(self.label)):
                tail, head, label = self.tail[edge], self.head[edge], self.label[edge]
                total[tail] = (total[tail] + mixed(colours[head], 2 * label)) % PRIME
                total[head] = (total[head] + mixed(colours[tail], 2 * label + 1)) % PRIME
            for vertex in range(len(colours)):
                colours[vertex], total[vertex] = mixed(total[vertex], colours[vertex]), 0
            self.work += len(colours) + 2 * len(self.label)
            before, count = count, self.count(colours)
            if count == before:
                return

    def count(self, colours: Integers) -> int:
        """The different ones, in a hash table of each plus 1."""
        table, found = self.table, 0
        for place in range(len(table)):
            table[place] = 0
        for vertex in range(len(colours)):
            place = colours[vertex] % len(table)
            while table[place] != 0 and table[place] != colours[vertex] + 1:
                place = (place + 1) % len(table)
            found += table[place] == 0
            table[place] = colours[vertex] + 1
        return found


def mixed(first: int, second: int) -> int:
    value = (first * 1_103_515_245 + second * 69_069 + 12_345) % PRIME
    return (value * (value ^ (value >> 13)) + first) % PRIME
