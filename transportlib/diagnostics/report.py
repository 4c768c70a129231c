"""What an observer is told, and how it warns."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ..inputs import checks
from ..pointwise import Array, Value
from ..problem.problem import Problem
from ..problem.signals import Signal
from ..results.run import Run
from ..schemes.scheme import Scheme


class StabilityWarning(UserWarning):
    """The run goes ahead, but its scheme is not stable for these steps and data."""


class ResolutionWarning(StabilityWarning):
    """The run goes ahead, but its steps are too long for the rate or for data that change."""


class EntropyWarning(StabilityWarning):
    """The run goes ahead, but to a weak solution that breaks the entropy condition."""


class Courants(NamedTuple):
    """The Courant numbers of a sweep of length `dt`: their range and, if they vary, all of them."""

    axis: int
    dt: float
    low: float
    high: float
    mu: Value = None
    on_faces: bool = False

    def size(self, step: float) -> float:
        """The largest |μ|, for a whole step of this length."""
        return max(-self.low, self.high) * (step / self.dt)


@dataclass(frozen=True)
class Setting:
    """A run before its first step."""

    problem: Problem
    scheme: Scheme
    name: str  # of the scheme, with its Riemann solver
    solver: Any
    signals: dict[Any, Signal]
    given_dt: float | None
    first_step: float
    adds_up: bool  # whether the Courant numbers of two axes do
    initial: Array  # in the variables of the scheme; valid until the first step


class Step(NamedTuple):
    """A step that met new Courant numbers, and the values after it."""

    t: float
    dt: float
    courants: list[Courants]
    values: Array
    law: Any


class Report:
    """Gives one warning for each cause."""

    def __init__(self, name: str) -> None:
        self.name, self.causes = name, set[str]()
        self.unstable = False  # then large values and their speeds are no further cause

    def warn(self, cause: str, message: str, category: type[Warning] = StabilityWarning) -> None:
        if cause not in self.causes:
            self.causes.add(cause)
            checks.warn(f"{self.name} {message}", category)

    def instability(self, cause: str, message: str) -> None:
        self.unstable = True
        self.warn(cause, message)


class Observer:
    def __init__(self, setting: Setting, report: Report) -> None:
        self.setting, self.report = setting, report
        self.problem, self.scheme = setting.problem, setting.scheme

    def after_step(self, step: Step) -> None:
        """Look at a step. For a nonlinear equation, that is each one."""

    def after_run(self, run: Run, law: Any) -> None:
        """Look at the result."""
