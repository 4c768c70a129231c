"""Call a student's function and report what happened. This side knows no answers.

The judge sends a `Request` and receives an `Outcome`. Both travel as JSON text, and `respond` turns
the one into the other wherever the student's function lives.
"""

import inspect
import io
import json
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from typing import Any

import numpy as np

from transportlib.exercises.guard import library_calls
from transportlib.exercises.plain import MAX_TEXT, Formula, decode, encode
from transportlib.exercises.time_limit import TimeLimit


@dataclass(frozen=True)
class Request:
    """Call `function` with these arguments, by position, for at most this much processor time."""

    function: str
    arguments: Mapping[str, Any]
    seconds: float
    allowed: Sequence[str] = ()
    """The library's names that it may use."""

    def to_json(self) -> str:
        """The text to pass to `respond`."""
        arguments = {name: encode(value) for name, value in self.arguments.items()}
        return json.dumps(vars(self) | {"arguments": arguments}, allow_nan=False)


@dataclass(frozen=True)
class Outcome:
    """What one call did."""

    value: Any = None
    error: str = ""
    """The name of the exception's class, if the call raised one."""
    message: str = ""
    line: str = ""
    """The student's line of code that raised it, where known."""
    modified: tuple[str, ...] = ()
    """The arguments that the call changed."""
    library: tuple[str, ...] = ()
    """The library's functions that it used without leave."""
    missing: bool = False
    """There is no function of that name."""
    stopped: str = ""
    """Why the call gave no reply, as a sentence for the student: a time limit, a dead kernel."""
    printed: str = ""
    """The beginning of what it printed."""
    called: tuple[str, ...] = ()
    """The student's functions that ran, by name."""
    seconds: float = 0.0

    @classmethod
    def from_json(cls, text: str | bytes) -> "Outcome":
        """Read the reply of `respond`. The text is not trusted: nonsense gives `stopped`."""
        try:
            reply = json.loads(text)
            texts = "error", "message", "line", "stopped", "printed"
            lists = "modified", "library", "called"
            fields: dict[str, Any] = {name: _text(reply.get(name, "")) for name in texts}
            fields |= {name: tuple(map(_text, reply.get(name, [])[:50])) for name in lists}
            fields |= {"missing": "missing" in reply, "seconds": float(reply.get("seconds", 0))}
            return cls(decode(reply["value"]), **fields)
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
            return cls(stopped="The result of the call could not be read.")


Call = Callable[[Request], Outcome]


def respond(namespace: Mapping[str, Any], request_json: str) -> str:
    """Make the requested call to a function in `namespace`, and describe the outcome in JSON."""
    request = json.loads(request_json)
    function = namespace.get(request["function"])
    reply: dict[str, Any] = {"value": None}
    if not callable(function):
        return json.dumps(reply | {"missing": True})
    sent = request["arguments"]
    given = {name: decode(data, formulas=True) for name, data in sent.items()}
    arguments = [v.function if isinstance(v, Formula) else v for v in given.values()]
    limit, value = TimeLimit(request["seconds"]), None
    _leave_nan_behind(arguments)
    with quietly() as printed:
        try:
            with limit, library_calls(request["allowed"]) as reply["library"]:
                value = function(*arguments)
            reply["value"] = encode(value)
        except (Exception, SystemExit) as error:
            reply["error"], reply["message"] = type(error).__name__, str(error)[:MAX_TEXT]
            reply["line"] = _failing_line(error, function)
    reply["modified"] = [name for name in sent if encode(given[name]) != sent[name]]
    reply |= {"printed": printed.getvalue(), "called": sorted(limit.called), "seconds": limit.used}
    if limit.places:
        places = "".join(f"\n    {place}" for place in list(dict.fromkeys(limit.places))[-4:])
        reply["stopped"] = (
            f"The function was stopped after {limit.seconds:.2g} seconds on one small input, so a "
            f"loop does not end or is far too slow. It was here:\n{places}"
        )
    return json.dumps(reply, allow_nan=False)


def local_call(namespace: Mapping[str, Any]) -> Call:
    """Call functions in this process, by the same route as the grading command takes."""
    return lambda request: Outcome.from_json(respond(namespace, request.to_json()))


def fresh_arguments(arguments: Mapping[str, Any]) -> list[Any]:
    """For a direct call: copies that the function may spoil, and formulas made callable."""
    return [
        v.function
        if isinstance(v, Formula)
        else v.copy()
        if isinstance(v, np.ndarray | list)
        else v
        for v in arguments.values()
    ]


@contextmanager
def quietly() -> Iterator[io.StringIO]:
    """Hold back all output but its beginning. `np.where(d != 0, n / d, 0)` warns, and is right."""
    printed = _Printed()
    with redirect_stdout(printed), redirect_stderr(printed), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with np.errstate(all="ignore"):
            yield printed


class _Printed(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: MAX_TEXT - self.tell()])
        return len(text)


def _leave_nan_behind(arguments: list[Any]) -> None:
    """np.empty reuses freed arrays, so an entry that is never set could be right by chance."""
    for size in {value.size for value in arguments if isinstance(value, np.ndarray)}:
        _ = [np.full(size, np.nan) for _ in range(8)]  # NumPy keeps seven of each small size


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError("expected text")
    return value[:MAX_TEXT].encode(errors="replace").decode()


def _failing_line(error: BaseException, function: Callable[..., Any]) -> str:
    """The innermost line of the traceback that lies in the student's own code."""
    own_globals = getattr(inspect.unwrap(function), "__globals__", None)
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    lines = [
        summary.line or ""
        for frame, summary in zip(frames, traceback.extract_tb(error.__traceback__), strict=False)
        if frame.f_globals is own_globals
    ]
    return lines[-1][:MAX_TEXT] if lines else ""
