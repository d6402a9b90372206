"""A sample of what `make soak` runs by the thousand."""

import pytest

from tests.random_models import oracle
from tests.random_models.generator import RARE_SHAPES, generate
from tests.random_models.judge import PROVEN, Trial
from tests.random_models.variants import mirrored, reordered, rescaled

NODES = 50_000
"""Far more than any of these models needs: it turns a search that would never end into a failure."""

ONCE_WRONG = (190, 327, 338, 1915)


def proven(trial, **settings):
    outcome, fault = trial.run(node_limit=NODES, **settings)
    assert fault is None
    assert outcome.status in PROVEN, outcome.message
    return outcome


def assert_same_answer(first, second, sign=1):
    assert second.status == first.status
    if first.status == "optimal":
        assert sign * second.objective == pytest.approx(first.objective, rel=2e-4, abs=2e-5)


@pytest.mark.parametrize("seed", [*range(48), *RARE_SHAPES[:6], *ONCE_WRONG])
def test_the_answer_is_proven_and_no_known_point_contradicts_it(seed):
    instance = generate(seed)
    proven(Trial(instance, oracle.candidates(instance)))


@pytest.mark.parametrize("rewrite", [reordered, rescaled, mirrored])
@pytest.mark.parametrize("seed", [*range(100, 112), *RARE_SHAPES[:2]])
def test_an_equivalent_model_has_the_same_answer(seed, rewrite):
    instance = generate(seed)
    variant = rewrite(instance)
    assert_same_answer(proven(Trial(instance)), proven(Trial(variant)), instance.sign * variant.sign)


@pytest.mark.parametrize("relaxation", ["hull", "bigm"])
@pytest.mark.parametrize("strategy", ["auto", "two-level"])
@pytest.mark.parametrize("seed", range(200, 212))
def test_every_strategy_and_relaxation_has_the_same_answer(seed, strategy, relaxation):
    trial = Trial(generate(seed))
    assert_same_answer(proven(trial), proven(trial, strategy=strategy, relaxation=relaxation))


@pytest.mark.parametrize("seed", range(300, 312))
def test_a_run_repeats_node_for_node(seed):
    def trace():
        outcome = proven(Trial(generate(seed)))
        return outcome.nodes, outcome.point, outcome.bound, [stage.counts for stage in outcome.stages]

    assert trace() == trace()
