import pytest

from gdpcli.search import pipeline
from gdpcli.search.parallel import coordinator


@pytest.fixture
def eager(monkeypatch):
    """Workers are called in at once and get small tasks, so that a small tree makes many."""
    monkeypatch.setattr(pipeline, "ALONE", 0)
    monkeypatch.setattr(coordinator, "WORK", 10_000)
    monkeypatch.setattr(coordinator, "SHORT_WORK", 5_000)


@pytest.fixture
def midway(monkeypatch):
    """Give it an action, which is done once, when the workers have sent a few reports."""

    def arrange(action):
        absorb, reports = coordinator.Coordinator.absorb, []

        def counting(self, report):
            absorb(self, report)
            reports.append(report)
            if len(reports) == 4:
                action()

        monkeypatch.setattr(coordinator.Coordinator, "absorb", counting)
        return reports

    return arrange
