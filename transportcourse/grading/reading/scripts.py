"""Recover the cells of a notebook that Jupyter, VS Code, jupytext or Colab exported as .py."""

import re
from collections.abc import Iterator

CELL_START = re.compile(r"^# ?(In ?\[[ \d*]*\]:?|%%.*)[ \t]*$", re.MULTILINE)
# Jupyter writes a Markdown cell as comments, two blank lines after the code; Colab as a string.
COMMENTS = r"(?:^#.*\n)+(?:\n|\Z)"
PROSE = re.compile(
    rf"(?:\A|(?<=\n\n\n))(?P<comments>(?:{COMMENTS})+)(?!\n*[ \t])"
    r'|(?<=\n\n)"""(?P<string>[^\n](?s:.*?))"""\n(?=\n|\Z)',
    re.MULTILINE,
)


def split_script(text: str) -> Iterator[tuple[str, str]]:
    """The kind and the source of each cell."""
    head, *rest = CELL_START.split(re.sub(r"\r\n?", "\n", text) + "\n")
    yield from _code_and_prose(head)
    for marker, body in zip(rest[::2], rest[1::2], strict=True):
        if re.search(r"\[(markdown|md|raw)\]", marker):
            yield "markdown", _uncommented(body)
        elif marker.startswith("%%"):
            yield "code", body.strip("\n")
        else:
            yield from _code_and_prose(" \n" + body.lstrip("\n"))  # it starts with code


def _code_and_prose(text: str) -> Iterator[tuple[str, str]]:
    cells, start = [], 0
    for prose in PROSE.finditer(text):
        cells.append(("code", text[start : prose.start()]))
        if prose["comments"]:
            cells += [("markdown", _uncommented(part)) for part in prose[0].split("\n\n")]
        else:  # Colab joins neighbouring Markdown cells
            parts = re.split(r"(?m)^(?=\*\*Answer Q|#+ )", prose["string"])
            cells += [("markdown", part) for part in parts]
        start = prose.end()
    cells.append(("code", text[start:]))
    return (
        (kind, source.removeprefix(" \n").strip("\n")) for kind, source in cells if source.strip()
    )


def _uncommented(text: str) -> str:
    return re.sub(r"(?m)^# ?", "", text).strip("\n")
