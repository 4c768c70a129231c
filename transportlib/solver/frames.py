"""The solution at the times of `save_at`, found without disturbing the run."""

from typing import Any

import numpy as np

from ..pointwise import Array
from ..problem.problem import Problem, list_of_times
from .step_sizes import ROUNDING
from .stepper import Stepper

MAX_SAVED_BYTES = 2**31


class Frames:
    """For each time it keeps the values of the last step before. Once the run is over, a short
    step from there gives the frame."""

    def __init__(self, save_at: Any, problem: Problem) -> None:
        t_start, t_end = problem.t_start, problem.t_end
        times, slack = list_of_times("save_at", save_at), ROUNDING * max(abs(t_start), abs(t_end))
        outside = times[(times < t_start - slack) | (times > t_end + slack)]
        if outside.size:
            raise ValueError(
                f"save_at must lie between {t_start:g} and t_end = {t_end:g}; "
                f"{outside[0]} does not."
            )
        if (needed := 8 * problem.size * len(times)) > MAX_SAVED_BYTES:
            raise ValueError(
                f"{len(times)} frames need {needed / 2**30:.3g} GiB, over the memory limit of "
                f"{MAX_SAVED_BYTES / 2**30:g} GiB. Save fewer times or use a coarser grid."
            )
        self.problem, self.times = problem, times.clip(t_start, t_end)
        self.waiting = sorted(
            zip(self.times.tolist(), range(len(times)), strict=True), reverse=True
        )
        self._starts: dict[int, float] = {}
        self._values: Any = None

    def keep(self, fields: Array, t: float, before: float) -> None:
        """The values of time t serve all frames before this time."""
        if self._values is None:
            self._values = np.empty((len(self.times), *self.problem.shape))
        while self.waiting and self.waiting[-1][0] < before:
            number = self.waiting.pop()[1]
            self._values[number][tuple(map(slice, fields.shape))] = fields
            self._starts[number] = t

    def finish(self, stepper: Stepper, slack: float) -> Array:
        """All frames, as `[time, ...]`."""
        self.keep(stepper.field.values, self.problem.t_end, np.inf)
        distinct = tuple(map(slice, stepper.field.values.shape))
        for number, t in self._starts.items():
            stepper.restart(self._values[number][distinct])
            if (rest := float(self.times[number]) - t) > slack:
                stepper.step(t, rest)
            self._values[number] = stepper.solution()
        return self._values
