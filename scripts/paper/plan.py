"""The budgets, the jobs and the searches for critical points that reproduce the paper."""

from __future__ import annotations

from dataclasses import dataclass, field

from permea import Model


@dataclass(frozen=True)
class Budget:
    """How much is sampled. With a number of tours, the jobs' times are not used."""

    name: str
    time_factor: float = 1
    tours: int | None = None
    short_length: int = 128
    long_length: int = 1024
    diagram_points: int = 121
    longest_pivoted: int = 1 << 22

    @staticmethod
    def named(name: str) -> Budget:
        """Takes the value of --budget, which scripts/reproduce has checked."""
        if name == "tiny":
            return Budget(name, tours=1000, short_length=16, long_length=64, diagram_points=11,
                          longest_pivoted=256)
        return Budget(name, time_factor=float({"quick": 1, "long": 16}.get(name, name)))


@dataclass(frozen=True)
class Job:
    """A job, with the seconds that the quick budget gives it."""

    seconds: int
    model: Model
    focus: dict[str, tuple[float, float]]
    pivoted_length: int | None = None

    def length(self, budget: Budget) -> int:
        """Slices along one weight have the long walks, and diagrams have the short ones."""
        if self.pivoted_length:
            return min(self.pivoted_length, budget.longest_pivoted)
        return budget.long_length if len(self.focus) == 1 else budget.short_length


@dataclass(frozen=True)
class Search:
    """A search for the critical point along one weight, in the model of a job."""

    job: str
    along: str
    between: tuple[float, float]
    held: dict[str, float] = field(default_factory=dict)


def _slice(**fixed: float) -> Model:
    return Model("localised-bisolvent", fixed)


def _localisation(dimension: int, interface_dimension: int, method: str | None = None) -> Model:
    return Model("localisation", dimension=dimension, interface_dimension=interface_dimension,
                 method=method)


SEED = 1

# A job's random stream follows from its name, so renaming a job changes its samples.
JOBS = {
    "pulled-bisolvent": Job(25, Model("pulled-bisolvent"), {"b": (0, 4.5), "y": (0.25, 8)}),
    "pulled-localised": Job(25, Model("pulled-localised"), {"w": (0.25, 8), "y": (0.25, 8)}),
    "localised-bisolvent": Job(25, Model("localised-bisolvent"), {"b": (0, 3), "w": (0.25, 5)}),
    "full": Job(100, Model("full"), {"b": (0, 4), "w": (0.25, 8), "y": (1, 6)}),
    "w=1.65": Job(25, _slice(w=1.65), {"b": (0.5, 1.3)}),
    "w=2": Job(35, _slice(w=2), {"b": (1, 1.5)}),
    "w=4": Job(30, _slice(w=4), {"b": (1.9, 2.6)}),
    "w=6": Job(120, _slice(w=6), {"b": (2.9, 3.7)}),
    "w=8": Job(30, _slice(w=8), {"b": (3.8, 4.9)}),
    "w=10": Job(30, _slice(w=10), {"b": (4.8, 6.1)}),
    "b=0": Job(80, _slice(b=0), {"w": (1.65, 2.1)}),
    "b=0.25": Job(25, _slice(b=0.25), {"w": (1.6, 2.1)}),
    "b=0.5": Job(25, _slice(b=0.5), {"w": (1.5, 2.1)}),
    "b=0.75": Job(25, _slice(b=0.75), {"w": (1.4, 2)}),
    "b=0.9": Job(25, _slice(b=0.9), {"w": (1.2, 2)}),
    "localisation": Job(50, Model("localisation"), {"w": (0.8, 2.2)}),
    "3d-plane": Job(25, _localisation(3, 2), {"w": (0.8, 2)}),
    "3d-line": Job(25, _localisation(3, 1), {"w": (0.8, 4)}),
    "4d-plane": Job(25, _localisation(4, 2), {"w": (0.8, 3)}),
    "4d-line": Job(25, _localisation(4, 1), {"w": (0.8, 6)}),
    "2d-line-pivots": Job(70, _localisation(2, 1, "pivot"), {"w": (0.97, 1.03)}, 1 << 17),
    "3d-plane-pivots": Job(40, _localisation(3, 2, "pivot"), {"w": (0.98, 1.01)}, 1 << 15),
    "3d-line-pivots": Job(60, _localisation(3, 1, "pivot"), {"w": (1, 1.9)}, 1 << 14),
    "4d-plane-pivots": Job(50, _localisation(4, 2, "pivot"), {"w": (1, 1.2)}, 1 << 15),
    "4d-line-pivots": Job(15, _localisation(4, 1, "pivot"), {"w": (1, 1)}, 1 << 10),
}

# Scaling suggests 1 - nu (d - k). In three dimensions nu is 0.587597 (Clisby and Dunweg).
EXPECTED_EXPONENTS = {
    "2d-line-pivots": 1 - 3 / 4,
    "3d-plane-pivots": 1 - 0.587597,
    "3d-line-pivots": 1 - 2 * 0.587597,
    "4d-plane-pivots": 1 - 2 / 2,
    "4d-line-pivots": 1 - 3 / 2,
}
COLLAPSES = ("2d-line-pivots", "3d-plane-pivots")

W_SLICES = ("w=2", "w=4", "w=6", "w=8", "w=10")
B_SLICES = ("b=0", "b=0.25", "b=0.5", "b=0.75", "b=0.9")
LOCALISATIONS = ("localisation", "3d-plane", "3d-line", "4d-plane", "4d-line")

# Most slices are searched over their whole focus. The one at w = 1.65 crosses two boundaries.
SEARCHES = {
    **{
        name: Search(name, weight, span)
        for name in W_SLICES + B_SLICES + LOCALISATIONS
        for weight, span in JOBS[name].focus.items()
    },
    "w=1.65-above": Search("w=1.65", "b", (0.5, 0.95)),
    "w=1.65-below": Search("w=1.65", "b", (1, 1.3)),
    "2d-line-pivots": Search("2d-line-pivots", "w", (0.9, 1.1)),
    "3d-plane-pivots": Search("3d-plane-pivots", "w", (0.97, 1.03)),
    "3d-line-pivots": Search("3d-line-pivots", "w", (1, 2.2)),
    "4d-plane-pivots": Search("4d-plane-pivots", "w", (0.8, 1.3)),
    "pulling": Search("pulled-bisolvent", "y", (0.6, 2), {"b": 0.5}),
    "sides": Search("localised-bisolvent", "b", (0.7, 1.4), {"w": 0.5}),
    "y=5": Search("pulled-bisolvent", "b", (1.5, 4.5), {"y": 5}),
    "y=8": Search("pulled-bisolvent", "b", (1.5, 4.5), {"y": 8}),
}

# The critical points of these searches trace the boundaries in the plane of w and b.
BOUNDARY = ("w=1.65-above", "w=1.65-below", *W_SLICES, *B_SLICES, "2d-line-pivots")
