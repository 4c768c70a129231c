"""Search a folder for the masters' solution code and model answers.

    python -m tools.find_solutions FOLDER

It finds copies, whatever their layout, in text files, notebooks and web pages, also inside zip
archives and wheels. It does not find a solution that was rewritten, or one in another kind of
archive, a PDF, a picture or git's history.
"""

import argparse
import html
import io
import json
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path

from transportcourse.authoring.master import LABS, MASTER

REGION = re.compile(r"BEGIN SOLUTION[^\n]*\n(.*?)\n[^\n]*END SOLUTION", re.DOTALL)
SHORTEST_CODE = 30  # characters; anything shorter is an idiom that turns up by chance
SHORTEST_SENTENCE = 80
NEVER_PUBLISHED = {".git", ".venv", "_build", "__pycache__", ".ipynb_checkpoints"}


def squeezed(text: str) -> str:
    """Text without the spacing and the quotation marks that formatters change."""
    return re.sub(r"""[\s'"‘’“”]""", "", text)


def secrets(masters: Path = LABS) -> dict[str, str]:
    """Each solution, and each paragraph and long sentence of a model answer, with its origin."""
    found = {}
    for master in sorted(masters.rglob(MASTER)):
        folder = master.parent.relative_to(masters).as_posix()
        lab = folder.removeprefix("lab").replace("_", "-")
        for cell in json.loads(master.read_bytes())["cells"]:
            for region in REGION.findall("".join(cell["source"])):
                pieces, shortest = [region], SHORTEST_CODE
                if cell["cell_type"] != "code":
                    pieces += region.split("\n\n") + re.split(r"(?<=[.?!])\s", region)
                    shortest = SHORTEST_SENTENCE
                for piece in map(squeezed, pieces):
                    if len(piece) >= shortest:
                        found[piece] = f"{cell.get('id', 'a cell')} of {lab}"
    return found


def _strings(data: object) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, list | dict):
        for item in data.values() if isinstance(data, dict) else data:
            yield from _strings(item)


def readable(name: str, content: bytes) -> str:
    """What a reader of the file would see."""
    text = content.decode("utf-8", errors="replace")
    if name.endswith(".html"):
        return html.unescape(re.sub(r"</?[a-zA-Z][^<>]*>", "", re.sub(r"\\[()]", "$", text)))
    try:
        return "".join(_strings(json.loads(text)))
    except ValueError:
        return text


def unpacked(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    """The file itself, or those in it if it is a zip archive."""
    if not content.startswith(b"PK\x03\x04"):
        yield name, content
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for entry in archive.infolist():
            yield from unpacked(f"{name}/{entry.filename}", archive.read(entry))


def leaks(files: Mapping[str, bytes], masters: Path = LABS) -> list[str]:
    """A line for each solution or model answer that is in one of these files."""
    wanted, found = secrets(masters), set()
    if not wanted:
        raise ValueError(f"There are no solutions in {masters} to search for.")
    for file in files.items():
        try:
            for name, content in unpacked(*file):
                text = squeezed(readable(name, content))
                found |= {f"{name} holds {wanted[piece]}" for piece in wanted if piece in text}
        except (zipfile.BadZipFile, zlib.error, RuntimeError) as error:
            found.add(f"{file[0]} is an archive that cannot be searched ({error})")
    return sorted(found)


def read_folder(folder: Path) -> dict[str, bytes]:
    """The files in a folder, by their relative paths."""
    files = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = set(folders) - NEVER_PUBLISHED
        for path in filter(Path.is_file, (Path(parent, name) for name in names)):
            files[path.relative_to(folder).as_posix()] = path.read_bytes()
    return files


def main(arguments: list[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args(arguments).folder
    if not (files := read_folder(folder)):
        parser.error(f"{folder} is not a folder with files in it")
    found = leaks(files)
    print("\n".join(found) or f"No solution in {len(files)} files.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
