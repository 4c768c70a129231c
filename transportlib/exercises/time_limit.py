"""Stop an endless loop with a trace function. Windows and the browser have no alarm signal."""

import dis
import linecache
import sys
import time
from types import FrameType
from typing import Any

from transportlib.exercises.plain import FORMULA_FILE

LOOK_EVERY = 0.02  # seconds; asking for the processor's time is too dear for every line
PATIENCE = 30  # a loop that only sleeps is stopped too, after this many times the limit

# Python 3.11 reports no line for `while True: pass`, which is this one instruction.
_JUMP_ON_THE_SPOT = bytes([dis.opmap["JUMP_BACKWARD"], 1])

processor_time = getattr(time, "thread_time", time.process_time)


class TimeLimit:
    """Leave the block when the student's code has had `seconds` of processor time.

    Time lost to other programs does not count, so a busy machine changes nothing, and nor does an
    import. One endless call of compiled code is not stopped.
    """

    def __init__(self, seconds: float) -> None:
        self.seconds, self.used = seconds, 0.0
        self.places: list[str] = []
        """The student's lines that were running at the stop, outermost first; empty if none."""
        self.called: set[str] = set()
        """The names of the student's functions that ran."""
        self._active = self._importing = False

    def __enter__(self) -> "TimeLimit":
        self._clock, self._processor = time.monotonic(), processor_time()
        self._next_look = self._clock + min(LOOK_EVERY, self.seconds)
        self._previous, self._active = sys.gettrace(), True
        self._outside = sys._getframe(1)
        sys.settrace(self._on_call)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        self._active = False
        sys.settrace(self._previous)
        self._time_is_up()
        return kind is _Stop

    def _on_call(self, frame: FrameType, *_: object) -> Any:
        if frame.f_code.co_name == "_find_and_load" and not self._importing:
            self._importing, frame.f_trace_lines = True, False
            self._time_is_up()
            return self._on_import
        if self._importing:
            return None
        if not _is_students(frame):  # compiled code may call the same library function for ever
            if self._is_due() and self._stack(frame):
                self._stop(frame)
            return None
        self.called.add(frame.f_code.co_name)
        frame.f_trace_opcodes = _JUMP_ON_THE_SPOT in frame.f_code.co_code
        return self._on_line

    def _on_import(self, frame: FrameType, event: str, _: object) -> Any:
        if event == "return":
            self._importing = False
            self._clock, self._processor = time.monotonic(), processor_time()
        return self._on_import

    def _on_line(self, frame: FrameType, event: str, _: object) -> Any:
        if event in ("line", "opcode") and self._active and self.must_stop(frame):
            self._stop(frame)
        return frame.f_trace

    def _stop(self, frame: FrameType) -> None:
        self.places = self.places or [_place(f) for f in reversed(self._stack(frame))]
        raise _Stop(self)

    def must_stop(self, frame: FrameType) -> bool:
        """Asked before each of the student's lines."""
        return self._is_due()

    def _is_due(self) -> bool:
        return time.monotonic() >= self._next_look and self._time_is_up()

    def _time_is_up(self) -> bool:
        clock, processor = time.monotonic(), processor_time()
        self.used += max(processor - self._processor, (clock - self._clock) / PATIENCE)
        self._clock, self._processor = clock, processor
        if self.used < self.seconds:
            self._next_look = clock + min(LOOK_EVERY, self.seconds - self.used)
        return self._active and self.used >= self.seconds

    def _stack(self, frame: FrameType | None) -> list[FrameType]:
        frames = []
        while frame is not None and frame is not self._outside:
            frames += [frame] if _is_students(frame) else []
            frame = frame.f_back
        return frames

    def _watch_again(self) -> None:
        if self._active:
            for frame in self._stack(sys._getframe()):
                frame.f_trace = self._on_line
            sys.settrace(self._on_call)


class _Stop(BaseException):
    """No `except Exception` catches it, and after a bare `except` it is raised again."""

    def __del__(self) -> None:
        # Python drops a trace function that raises. A swallowed exception is freed at once.
        self.args[0]._watch_again()


def _is_students(frame: FrameType) -> bool:
    file, module = frame.f_code.co_filename, str(frame.f_globals.get("__name__"))
    package = module.partition(".")[0]
    if package == "__main__":
        return True
    if package == "transportlib" or package in sys.stdlib_module_names:
        return False
    return file != FORMULA_FILE and "-packages" not in file


def _place(frame: FrameType) -> str:
    code = linecache.getline(frame.f_code.co_filename, frame.f_lineno).strip()
    return f"{frame.f_code.co_name}, line {frame.f_lineno}" + (f": {code}" if code else "")
