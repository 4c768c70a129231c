"""Every limit on a submission, in one place."""

from dataclasses import dataclass

from transportlib.exercises.judge import SECONDS

MB = 2**20


@dataclass(frozen=True)
class Limits:
    """Times count processor time and sleep, so a busy machine changes no mark."""

    step_seconds: float = 10  # one cell
    notebook_steps: int = 6  # all the cells together get as long as this many steps
    backstop_seconds: float = 600  # by the clock, for one step; past it no mark is given
    memory: int = 1024 * MB
    output: int = 10 * MB  # of one step
    processes: int = 16
    scratch: int = 64 * MB  # of each folder that the student's code can write to

    file_size: int = 50 * MB
    code_size: int = 1 * MB
    cells: int = 2_000
    student_size: int = 200 * MB  # of one student's notebooks, scripts and zips, unpacked
    student_entries: int = 5_000
    class_size: int = 4096 * MB
    class_entries: int = 50_000
    zip_depth: int = 4

    @property
    def call_seconds(self) -> float:
        """For an exercise's first call. By default it is the limit of `check`."""
        return SECONDS * self.step_seconds / Limits.step_seconds
