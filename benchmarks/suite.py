"""The scalable models of problems/, each at sizes from easy to hard."""

from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

SIZES = {
    "batch_plant": ["most_parallel=3", "most_parallel=6", "most_parallel=12"],
    "batch_schedule": ["batches=4", "batches=5", "batches=6"],
    "job_shop": ["jobs=5 machines=4", "jobs=7 machines=5", "jobs=9 machines=5", "jobs=10 machines=7"],
    "layout": ["N=3", "N=4", "N=5"],
    "reactor_series": ["N=3", "N=4", "N=6", "N=8"],
    "strip_packing": ["N=5", "N=7", "N=9", "N=11"],
    "unit_commitment": ["periods=6", "periods=12", "periods=24"],
}


@dataclass(frozen=True)
class Case:
    file: Path
    settings: tuple[str, ...] = ()

    @property
    def name(self):
        return " ".join([self.file.name, *self.settings])

    def arguments(self):
        return [str(self.file), *(f"--set={setting}" for setting in self.settings)]


def scalable_cases():
    return [
        Case(ROOT / f"problems/{model}.yaml", tuple(size.split()))
        for model, sizes in SIZES.items()
        for size in sizes
    ]
