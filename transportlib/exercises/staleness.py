"""Tell whether a function in the kernel is what the notebook would define after a restart.

A kernel keeps a function whose cell has since been broken, changed or deleted. Nothing is run here.
"""

import ast
import dis
import inspect
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from types import CodeType
from typing import Any

from transportlib.exercises.catalogue import read_marker


def why_stale(name: str, namespace: Mapping[str, Any], saved: Sequence[str] | None) -> str:
    """What keeps the notebook from defining this function as it is now; empty if nothing does.

    `saved` are the code cells of its file, if that is known.
    """
    history = _history(namespace)
    cells = list(history) if saved is None else saved
    for used in _needed(name, namespace) if cells else ():
        value = namespace[used]
        module = (
            value
            if inspect.ismodule(value)
            else sys.modules.get(str(getattr(value, "__module__", "")))
        )
        if (file := getattr(module, "__file__", None)) and Path(file).parent == Path.cwd():
            return f"it needs {Path(file).name}, which is not handed in"
        last_run, last_saved = (_last_to_set(used, some) for some in (history, cells))
        if last_run and not inspect.ismodule(value) and not _is_python(history[last_run]):
            return f"the cell of {used} has a syntax error"
        is_run = not history or _squeezed(last_run) == _squeezed(last_saved)
        is_run |= inspect.ismodule(value)  # any cell that imports it will do
        if not (last_saved and is_run and any(_source(value) in _squeezed(one) for one in cells)):
            return f"{used} is not as it was run: run all cells" + ", and save" * bool(saved)
    return ""


def _history(namespace: Mapping[str, Any]) -> dict[str, str]:
    """The cells that were run, as typed and as Python. Of an exercise, only the last version."""
    if "get_ipython" not in namespace:
        return {}
    manager = namespace["get_ipython"]().history_manager
    pairs = zip(manager.input_hist_raw, manager.input_hist_parsed, strict=True)
    last: dict[object, tuple[str, str]] = {}
    for typed, python in pairs:
        last.pop(key := read_marker(typed) or typed, None)
        last[key] = typed, python
    return {typed: python for typed, python in last.values() if typed}


def _needed(name: str, namespace: Mapping[str, Any]) -> list[str]:
    """The name, and those of the notebook's names that its function reads, directly or not."""
    names = [name]
    for one in names:
        if code := _own_code(namespace[one]):
            names += [
                new
                for new in dict.fromkeys(_globals(code))
                if new in namespace and new not in names
            ]
    return names


def _own_code(value: Any) -> CodeType | None:
    function = inspect.unwrap(value) if callable(value) else None
    return (
        function.__code__
        if inspect.isfunction(function) and function.__module__ == "__main__"
        else None
    )


def _globals(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for inner in code.co_consts:
        yield from _globals(inner) if isinstance(inner, CodeType) else ()


def _last_to_set(name: str, cells: Iterable[str]) -> str:
    """By pattern, so that a cell with a magic or a syntax error is found too."""
    defines = rf"(def|class) +{name}\b|(from .*)?import .*\b{name}\b|from .* import \*"
    assigns = rf"(%\w+ )?(for |with .* as )?[\w, (]*\b{name}\b[\w, )]*(:[^=\n]*)?(=(?!=)|:$| in )"
    for pattern in rf"(?m)^ *({defines})|^{assigns}", rf"(?m)^ +{assigns}|^ +{name},$":
        if found := [cell for cell in cells if re.search(pattern, cell)]:
            return found[-1]
    return ""


def _source(value: Any) -> str:
    with suppress(OSError):
        if code := _own_code(value):
            return _squeezed(inspect.getsource(code))
    return ""


def _squeezed(text: str) -> str:
    return "".join(text.split())


def _is_python(cell: str) -> bool:
    try:
        compile(cell, "<cell>", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except SyntaxError:
        return False
    return True
