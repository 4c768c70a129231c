"""Run the statements of a notebook on which some functions depend, in a fresh namespace."""

import ast
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from types import CodeType
from typing import Any

from transportlib.exercises.caller import quietly
from transportlib.exercises.judge import SECONDS
from transportlib.exercises.time_limit import TimeLimit

MAGIC = re.compile(r"^([ \t]*)[%!](?![= ]).*$", re.MULTILINE)


def replay(cells: Iterable[str], names: Collection[str]) -> dict[str, Any]:
    """What a restart and Run All would define. A cell with a syntax error defines nothing."""
    namespace: dict[str, Any] = {"__name__": "__main__"}
    for code in needed_statements(cells, names):
        with quietly(), suppress(Exception, SystemExit), TimeLimit(SECONDS):
            exec(code, namespace)
    return namespace


def needed_statements(cells: Iterable[str], names: Collection[str]) -> list[CodeType]:
    """Those that set one of the names, or a name that these use in turn; compiled, and in order."""
    statements = [statement for cell in cells for statement in _statements(cell)]
    needed = {*names, "*"}
    while True:
        kept = [code for changed, code in statements if changed & needed]
        if (wider := needed.union(*map(_read, kept))) == needed:
            return kept
        needed = wider


def _statements(cell: str) -> list[tuple[set[str], CodeType]]:
    try:
        nodes = ast.parse(MAGIC.sub(r"\1pass", cell)).body
        return [(_changed(n), compile(ast.Module([n], []), "<cell>", "exec")) for n in nodes]
    except (SyntaxError, ValueError):
        return []


def _changed(node: ast.AST) -> set[str]:
    """The global names that a statement sets or deletes, or whose entries it sets."""
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.alias(name=name, asname=asname):
            return {asname or name.partition(".")[0]}
        case ast.Name() | ast.Subscript() | ast.Attribute() if not isinstance(node.ctx, ast.Load):
            return set(re.findall(r"^\w+", ast.unparse(node)))
        case ast.Lambda() | ast.comprehension():
            return set()
    return set().union(*map(_changed, ast.iter_child_nodes(node)))


def _read(code: CodeType) -> set[str]:
    """The global names that a statement, or a function that it defines, may read."""
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*map(_read, inner))
