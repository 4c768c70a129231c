"""Tell a student where a change was found, and on request what it is."""

import ast
import difflib

from transportlib.exercises.repair.search import Change


def place(change: Change) -> str:
    """The lines that it touches, and what is wrong there."""
    code, pieces = change.code, change.edit.pieces
    replaced = [piece for piece in pieces if piece[0] < piece[1]]
    numbers = sorted({code.line_at(start) for start, _, _ in replaced})
    where = f"In {change.function}"
    if not numbers:
        numbers, where = [code.line_at(pieces[0][0] - 1)], f"{where}, after this line"
    lines = [f"    {number:>2} | {code.lines[number - 1].strip()}" for number in numbers[:4]]
    return "\n".join([f"{where}:", *lines, change.edit.reason])


def difference(change: Change) -> str:
    """The lines to take out and to put in, both in Python's own layout."""
    texts = change.code.text, change.code.edited(change.edit)
    old, new = (ast.unparse(ast.parse(text)).split("\n") for text in texts)
    # A statement that moves needs its neighbours to be seen.
    is_move = sorted(map(str.strip, old)) == sorted(map(str.strip, new))
    lines = list(difflib.unified_diff(old, new, n=int(is_move), lineterm=""))[3:]
    return "\n".join(f"    {'...' if line[0] == '@' else line}" for line in lines)
