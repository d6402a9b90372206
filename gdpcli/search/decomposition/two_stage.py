"""For a design and its scenarios: a first point, and then the method whose first bound is the better."""

import math

from gdpcli.search.decomposition.benders import Benders
from gdpcli.search.decomposition.consensus import Consensus
from gdpcli.search.decomposition.extraction import Values
from gdpcli.search.decomposition.jobs import Answer
from gdpcli.search.decomposition.sampling import Estimate, Sample, find_point, typical_designs
from gdpcli.search.decomposition.scenarios import Scenarios
from gdpcli.search.decomposition.whole import Turns, Whole

PROBED = 8  # blocks that are solved with designs of their own
COMPARED, COMPARED_IF_LARGE = 10, 20  # blocks on which designs are compared


def two_stage(whole: Whole) -> Turns:
    scenarios = Scenarios(whole)
    blocks = whole.random.sample(scenarios.blocks, len(scenarios.blocks))
    probe = Sample(scenarios, blocks[:PROBED])
    apart = probe.apart()
    points = [answer.point for answer in apart if answer.point]
    if 2 * len(points) < len(apart):
        yield False  # blocks that are this hard alone should not keep the tree waiting
    scenarios.size = sum(answer.cost for answer in apart if answer.point) * len(blocks) / max(1, len(points))
    judge = Sample(scenarios, blocks[: COMPARED_IF_LARGE if scenarios.is_large else COMPARED])
    given = _given_design(scenarios)
    best = _best(judge, [given] if given else _candidates(scenarios, points))
    if best is None:
        yield False
    relaxed = probe.relaxed_cost(best.design) if best else math.inf
    is_benders = not whole.structure.rows and _suits_benders(relaxed, apart)
    if best and is_benders and scenarios.is_large and not given:
        other = _best(judge, [judge.relaxed_design(best.design)])
        best = other if other and other.cost < best.cost else best
    scenarios.size = (best and best.cost) or scenarios.size
    point = find_point(scenarios, given or (best.design if best else {}), {}, -math.inf)
    yield False
    consensus = Consensus(scenarios)
    if point and best:
        lower = relaxed if is_benders else sum(answer.bound for answer in apart)
        is_benders &= not consensus.try_prices(point, probe, probe.cost_at(point) - lower)
    yield from (Benders(scenarios) if is_benders else consensus).turns()


def _suits_benders(relaxed: float, apart: list[Answer]) -> bool:
    """Whether some blocks fall less below their cost by being relaxed than by choosing their own design."""
    return relaxed > sum(answer.bound for answer in apart)


def _given_design(scenarios: Scenarios) -> Values | None:
    """That of the start values, which may come from a smaller or an earlier run."""
    columns = scenarios.whole.program.columns
    wish = {j: start for j in scenarios.whole.structure.columns if (start := columns[j].start) is not None}
    found = Sample(scenarios, scenarios.sample).best_design({}, wish) if wish else None
    return found.design if found else None


def _candidates(scenarios: Scenarios, points: list[Values]) -> list[Values]:
    together = Sample(scenarios, scenarios.sample).best_design({}, {})
    return [*typical_designs(scenarios, points), *([together.design] if together else [])]


def _best(judge: Sample, designs: list[Values]) -> Estimate | None:
    distinct = [design for place, design in enumerate(designs) if design not in designs[:place]]
    return min(filter(None, map(judge.refined, distinct)), key=lambda each: each.cost, default=None)
