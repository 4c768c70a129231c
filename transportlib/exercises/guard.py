"""Notice when a student's function hands its task to the library.

The guard watches which code runs, not which names are bound, so an alias, a wrapper or an import
inside the function makes no difference. It keeps honest work honest: it shares a process with the
student's code, which could switch it off on purpose.
"""

import inspect
import sys
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from types import FrameType

# These answer nothing. `Formula` evaluates a function-valued argument, and `_Printed` is stdout.
HARMLESS = frozenset({"Formula", "_Printed", "Grid", "maximum", "minimum", "where"})
# To import or to look up a name is not to use it, even where the library has a hook for that.
LOOK_UPS = frozenset({"<module>", "__getattr__", "__dir__"})


@contextmanager
def library_calls(allowed: Collection[str] = ()) -> Iterator[list[str]]:
    """Collect the names of the library's functions that the block calls, except those allowed.

    Only entries into the library count: what an allowed function calls in turn is allowed too.
    """
    names: list[str] = []
    entry: FrameType | None = None

    def watch(frame: FrameType, event: str, _: object) -> None:
        nonlocal entry
        if event == "return" and frame is entry:
            entry = None
        elif event == "call" and entry is None:
            module = str(frame.f_globals.get("__name__"))
            if not module.startswith(("transportlib", "importlib._bootstrap", "_frozen_importlib")):
                return
            if frame.f_code.co_flags & inspect.CO_GENERATOR:
                return  # the garbage collector may close an old generator at any time
            entry = frame
            if module.partition(".")[0] == "transportlib" and frame.f_code.co_name not in LOOK_UPS:
                name = _public_name(frame)
                if name not in HARMLESS and name not in allowed and name not in names:
                    names.append(name)

    previous, previous_in_threads = sys.getprofile(), threading.getprofile()
    threading.setprofile(watch)
    sys.setprofile(watch)
    try:
        yield names
    finally:
        sys.setprofile(previous)
        threading.setprofile(previous_in_threads)


def _public_name(frame: FrameType) -> str:
    """The function's name, or for a method, inherited or not, its object's class. No module's."""
    if frame.f_code.co_varnames[:1] == ("self",):
        return type(frame.f_locals.get("self")).__name__
    return frame.f_code.co_qualname.split(".")[0]
