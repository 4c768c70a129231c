"""A function's text, and changes to it that leave the rest as it was written."""

import ast
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, cast

SLIP, OMISSION, REWRITE = range(3)
"""The ranks of a change. The lower ones are likelier, and are tried first."""


@dataclass(frozen=True)
class Edit:
    """Pieces of text to be replaced, each as (start, end, new text)."""

    pieces: tuple[tuple[int, int, str], ...]
    reason: str
    """What was wrong, if this mends it."""
    rank: int = SLIP


class Code:
    """The source of one function."""

    def __init__(self, text: str) -> None:
        self.text = text.rstrip() + "\n"
        self.lines = [line + "\n" for line in self.text.split("\n")[:-1]]
        self.starts = [0, *accumulate(map(len, self.lines))]
        self.function = cast(ast.FunctionDef, ast.parse(self.text).body[0])
        body = self.function.body[1:] if ast.get_docstring(self.function) else self.function.body
        self.nodes: list[Any] = [node for statement in body for node in ast.walk(statement)]
        self.nodes.sort(key=lambda node: getattr(node, "lineno", 0))
        self.parents: dict[ast.AST, Any] = {
            child: n for n in ast.walk(self.function) for child in ast.iter_child_nodes(n)
        }
        self.parameters = [parameter.arg for parameter in self.function.args.args]
        bound = [
            node.arg if isinstance(node, ast.arg) else node.id
            for node in self.nodes
            if isinstance(node, ast.arg) or (isinstance(node, ast.Name) and is_stored(node))
        ]
        self.variables = [name for name in dict.fromkeys(self.parameters + bound) if name != "_"]

    def span(self, node: Any) -> tuple[int, int]:
        """Where a node starts and ends. `ast` counts the columns in bytes."""
        places = (node.lineno, node.col_offset), (node.end_lineno, node.end_col_offset)
        start, end = (
            self.starts[line - 1] + len(self.lines[line - 1].encode()[:column].decode())
            for line, column in places
        )
        return start, end

    def replace(self, nodes: Iterable[Any], text: str, reason: str, rank: int = SLIP) -> Edit:
        """Put the text in the place of each of the nodes."""
        return Edit(tuple(self.piece(node, text) for node in nodes), reason, rank)

    def piece(self, node: Any, text: str) -> tuple[int, int, str]:
        """An expression gets brackets, and the further lines of a statement their indent."""
        if isinstance(node, ast.stmt):
            text = text.replace("\n", "\n" + self.indent(node))
        elif not isinstance(self.parents[node], ast.Subscript) or self.parents[node].value is node:
            text = text if isinstance(node, ast.Slice) or text.isidentifier() else f"({text})"
        return *self.span(node), text

    def indent(self, statement: ast.stmt) -> str:
        """The white space at the start of its line."""
        line = self.lines[statement.lineno - 1]
        return line[: len(line) - len(line.lstrip())]

    def edited(self, edit: Edit) -> str:
        """The text after the change."""
        text = self.text
        for start, end, new in sorted(edit.pieces, reverse=True):
            text = text[:start] + new + text[end:]
        return text

    def line_at(self, position: int) -> int:
        """Counted from 1."""
        return min(self.text.count("\n", 0, position) + 1, len(self.lines))


def is_stored(node: ast.AST) -> bool:
    """Whether this name or entry is assigned to."""
    return isinstance(getattr(node, "ctx", None), ast.Store)


def bracketed(node: ast.AST) -> str:
    """The node's code, safe to use as an operand."""
    return f"({ast.unparse(node)})"
