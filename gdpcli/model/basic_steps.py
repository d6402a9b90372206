# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Basic steps (Balas, 1985; Ruiz and Grossmann, 2012): an equivalent model whose hull relaxation is tighter.

A *proper* step intersects disjunctions into one with a term for each combination. An *improper* one repeats a
global constraint in each term. The model keeps its variables, and gains a Boolean for each combination.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from gdpcli.model.conditions.rewriting import CONDITIONAL
from gdpcli.model.evaluation import CONNECTIVES
from gdpcli.model.graph import SCALING
from gdpcli.model.problem import Constraint, Disjunction, Model, Scope, Term, Variable

MOST_TERMS = 32  # of an intersection
LINEAR = frozenset(["const", "var", "sum", "neg", "case", SCALING, *CONNECTIVES, *CONDITIONAL])
FEW_TERMS = 8  # of one that is taken unasked
MOST_VARIABLES = 12  # in a constraint that is repeated; the hull copies each for every term


class Stepped(NamedTuple):
    """`combinations` has, for each new Boolean, the terms that it stands for."""

    model: Model
    combinations: list[tuple[Term, ...]]


class Group(NamedTuple):
    """Disjunctions that become one, with the variables of their constraints."""

    members: tuple[Disjunction, ...]
    support: frozenset[int]

    @property
    def size(self) -> int:
        return math.prod(len(each.terms) for each in self.members)


def take_basic_steps(model: Model, which: str) -> Stepped:
    """`which` is off; all, within the sizes above; or auto, for those that hardly enlarge the hull.

    Those intersect a few disjunctions of the same variables, and repeat the linear constraints on them. A
    linear model gets none, since its terms are worth more as they are to the search that learns.
    """
    is_idle = which == "auto" and model.graph.kinds() <= LINEAR
    if which == "off" or not model.root.disjunctions or is_idle:
        return Stepped(model, [])
    return _Stepper(model, which == "all").stepped()


class _Stepper:
    def __init__(self, model: Model, is_eager: bool) -> None:
        self.model, self.is_eager = model, is_eager
        self.graph = model.graph.copy()
        self.variables = list(model.variables)
        self.combinations: list[tuple[Term, ...]] = []
        self.combinations_on: dict[frozenset[int], int] = {}
        """Of all the disjunctions with just some variables."""
        self.links: list[Constraint] = []

    def stepped(self) -> Stepped:
        root = self.model.root
        groups = self.groups()
        supports = self.short_rows(groups)
        rows_of: dict[int, list[int]] = defaultdict(list)
        for number, support in supports.items():
            for index in support:
                rows_of[index].append(number)
        changed: dict[int, Disjunction] = {}
        added = []
        for group in groups:
            near = sorted({number for index in group.support for number in rows_of.get(index, ())})
            own = [k for k in near if supports[k] <= group.support and self.is_linear(root.constraints[k])]
            repeated = tuple([root.constraints[k] for k in (near if self.is_eager else own)])
            if len(group.members) > 1:
                changed |= {id(each): _with_scopes(each, None) for each in group.members}
                added.append(self.intersection(group, repeated))
            elif repeated:
                (only,) = group.members
                changed[id(only)] = _with_scopes(only, repeated)
        if not changed:
            return Stepped(self.model, [])
        disjunctions = (*(changed.get(id(each), each) for each in root.disjunctions), *added)
        root = Scope((*root.constraints, *self.links), root.logic, disjunctions)
        model = replace(self.model, graph=self.graph, variables=tuple(self.variables), root=root)
        return Stepped(model, self.combinations)

    def short_rows(self, groups: list[Group]) -> dict[int, frozenset[int]]:
        """The supports of the root's constraints that may be repeated in some group."""
        within = (
            None if self.is_eager else {j for each in groups if len(each.support) > 1 for j in each.support}
        )
        rows = enumerate(self.model.root.constraints if self.is_eager or within else ())
        supports = ((number, self.support([each], within)) for number, each in rows)
        return {number: support for number, support in supports if 1 < len(support) <= MOST_VARIABLES}

    def support(self, constraints: list[Constraint], within: set[int] | None = None) -> frozenset[int]:
        """The variables that are no Booleans. It is empty if one of them is not `within` a set."""
        pending = [side for each in constraints for side in (each.left, each.right)]
        found, seen = [], set()
        while pending:
            position = pending.pop()
            node = self.graph.nodes[position]
            if node.op == "var" and self.variables[(index := int(node.number))].kind != "boolean":
                if within is not None and index not in within:
                    return frozenset()
                found.append(index)
            elif node.operands and position not in seen:
                seen.add(position)
                pending += node.operands
        return frozenset(found)

    def groups(self) -> list[Group]:
        """Each flat, exclusive disjunction joins the group with which it shares most."""
        flat = (each for each in self.model.root.disjunctions if all(map(_is_flat, each.terms)))
        singles = [
            Group((each,), self.support([row for term in each.terms for row in term.scope.constraints]))
            for each in flat
            if each.exclusive
        ]
        for own in singles:
            self.combinations_on[own.support] = (
                min(MOST_TERMS, self.combinations_on.get(own.support, 1)) * own.size
            )
        groups: list[Group] = []
        holders: dict[Hashable, set[int]] = defaultdict(set)
        for own in singles:
            near = sorted({k for key in self.keys(own) for k in holders[key]})
            fitting = [k for k in near if self.is_intersected(groups[k], own)]
            k = max(fitting, key=lambda k: len(groups[k].support & own.support), default=len(groups))
            if k == len(groups):
                groups.append(Group((), frozenset()))
            groups[k] = Group(groups[k].members + own.members, groups[k].support | own.support)
            for key in self.keys(groups[k]):
                holders[key].add(k)
                if 2 * groups[k].size > MOST_TERMS:
                    holders[key].remove(k)
        return groups

    def keys(self, group: Group) -> Iterable[Hashable]:
        """Only groups that share one can be intersected: a variable or, unless it is eager, all of them."""
        if self.is_eager:
            return group.support
        return [group.support] if group.support and self.combinations_on[group.support] <= FEW_TERMS else []

    def is_intersected(self, group: Group, other: Group) -> bool:
        if self.is_eager:
            return group.size * other.size <= MOST_TERMS
        terms = (term for each in (*group.members, *other.members) for term in each.terms)
        return all(term.cost is None or self.graph.nodes[term.cost].op == "const" for term in terms)

    def is_linear(self, constraint: Constraint) -> bool:
        return LINEAR.issuperset(
            [self.graph.kind(k) for k in self.graph.below([constraint.left, constraint.right])]
        )

    def intersection(self, group: Group, repeated: tuple[Constraint, ...]) -> Disjunction:
        """The old terms keep their costs, and each is selected where one of its combinations is."""
        terms, place = [], group.members[0].place
        for combination in product(*(each.terms for each in group.members)):
            name = "&".join(term.name for term in combination)
            constraints = tuple(row for term in combination for row in term.scope.constraints)
            logic = tuple(each for term in combination for each in term.scope.logic)
            terms.append(Term(name, len(self.variables), Scope(constraints + repeated, logic), place=place))
            self.variables.append(Variable(name, 0, 1, "boolean", place=place))
            self.combinations.append(combination)
        pairs = list(zip(terms, self.combinations[-len(terms) :], strict=True))
        for position, member in enumerate(group.members):
            for old in (term for term in member.terms if not term.negated):
                own = [self.graph.variable(new.boolean) for new, parts in pairs if parts[position] is old]
                total, boolean = self.graph.add("sum", tuple(own)), self.graph.variable(old.boolean)
                self.links.append(Constraint(old.name, total, "==", boolean, old.place))
        return Disjunction("&".join(each.name for each in group.members), tuple(terms), place=place)


def _is_flat(term: Term) -> bool:
    """A cost stays with its term, and so must any rows that define a part of it."""
    is_defining = term.cost is not None and any(row.hidden for row in term.scope.constraints)
    return not term.scope.disjunctions and not is_defining


def _with_scopes(disjunction: Disjunction, more: tuple[Constraint, ...] | None) -> Disjunction:
    """With more constraints in each term, or else with nothing in them."""
    scopes = (t.scope if more else Scope() for t in disjunction.terms)
    longer = (replace(scope, constraints=scope.constraints + (more or ())) for scope in scopes)
    return replace(
        disjunction, terms=tuple(replace(t, scope=s) for t, s in zip(disjunction.terms, longer, strict=True))
    )
