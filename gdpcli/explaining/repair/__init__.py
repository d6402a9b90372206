"""`--repair`: the least changes that make an infeasible model feasible. Start at `least.py`."""

from gdpcli.explaining.repair.least import repairs
from gdpcli.explaining.repair.targets import check_targets

__all__ = ["check_targets", "repairs"]
