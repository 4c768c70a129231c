"""Tell a student where a change was found, and on request what it is."""

import ast
import difflib
from collections.abc import Iterator

from transportlib.exercises.repair.code import SLIP, Code
from transportlib.exercises.repair.search import Change, Repair


def report(repair: Repair, with_changes: bool) -> Iterator[str]:
    """In paragraphs. It claims no more than was tried: that the function then passes."""
    cases = "every case" if repair.is_complete else "every ordinary case"
    if len(repair.ways) > 1:
        yield (
            f"A change in any one of these places makes your function pass {cases}. So the mistake "
            "is likely in one of them, and a change in the others would only make up for it."
        )
    elif len(repair.ways[0]) > 1:
        yield f"Two changes together make your function pass {cases}."
    else:
        yield f"One change makes your function pass {cases}."
    for way in sorted(repair.ways, key=lambda way: way[0].lines):
        for change in way:
            # A second change is made to code that the student has not seen.
            typed = way[0].code if change.function == way[0].function else change.code
            is_added = all(start == end for start, end, _ in change.edit.pieces)
            lines = [f"In {change.function}{', after this line' * is_added}:"]
            lines += _quoted(typed, change)
            # The line is certain and the reason a guess, which is good only for the likeliest slip.
            if with_changes or (way is repair.ways[0] and change.edit.rank == SLIP):
                lines.append(f"Possibly: {change.edit.reason}")
            yield "\n".join(lines + [difference(change)] * with_changes)


def _quoted(typed: Code, change: Change) -> list[str]:
    """The lines of the typed code that are, or were made into, those of the change."""
    lines = [line.strip() for line in typed.lines]
    quoted = []
    for number in change.lines[:4]:
        line = change.code.lines[number - 1].strip()
        if lines[number - 1 : number] != [line]:
            number = lines.index(difflib.get_close_matches(line, lines, 1, 0)[0]) + 1
        quoted.append(f"    {number:>2} | {lines[number - 1]}")
    return quoted


def difference(change: Change) -> str:
    """The lines to take out and to put in, both in Python's own layout."""
    texts = change.code.text, change.code.edited(change.edit)
    old, new = (ast.unparse(ast.parse(text)).split("\n") for text in texts)
    # A statement that moves needs its neighbours to be seen.
    is_move = sorted(map(str.strip, old)) == sorted(map(str.strip, new))
    lines = list(difflib.unified_diff(old, new, n=int(is_move), lineterm=""))[3:]
    return "\n".join(f"    {'...' if line[0] == '@' else line}" for line in lines)
