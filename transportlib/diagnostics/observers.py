"""Which observers a run gets."""

from dataclasses import replace
from typing import Any

from ..pointwise import Array, read_only
from ..results.run import Run
from .courant import CourantNumbers, OwnFlux
from .entropy import ExpansionShocks, WrongFronts
from .growth import Growth, OutflowValue, Overshoots
from .report import Courants, Observer, Report, Setting, Step
from .resolution import Resolution

LINEAR: list[type[Observer]] = [Resolution, CourantNumbers, Growth, OutflowValue]
ONE_LAW: list[type[Observer]] = [
    *(Resolution, Overshoots, CourantNumbers, Growth, ExpansionShocks, WrongFronts)
]
SYSTEM: list[type[Observer]] = [Resolution, CourantNumbers, OwnFlux, ExpansionShocks]


class Observers:
    def __init__(self, setting: Setting) -> None:
        equation, report = setting.problem.equation, Report(setting.name)
        kinds = LINEAR if equation.linear else SYSTEM if equation.components else ONE_LAW
        setting = replace(setting, initial=read_only(setting.initial))
        self.observers = [kind(setting, report) for kind in kinds]

    def after_step(
        self, t: float, dt: float, courants: list[Courants], values: Array, law: Any
    ) -> None:
        step = Step(t, dt, courants, read_only(values), law)
        for observer in self.observers:
            observer.after_step(step)

    def after_run(self, run: Run, law: Any) -> None:
        run = replace(run, u=read_only(run.u), frames=read_only(run.frames))
        for observer in self.observers:
            observer.after_run(run, law)
