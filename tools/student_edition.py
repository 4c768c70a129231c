"""Write the public edition of the course, which holds no solutions. See docs/publishing.md.

python -m tools.student_edition [FOLDER]
"""

import argparse
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from tools import find_solutions, make_labs, notebooks
from tools.site import SiteError
from tools.site.standalone import SETTING, site_address, with_install_cell
from transportlib.exercises.catalogue import lab_names

ROOT = Path(__file__).resolve().parent.parent
DEFAULT_FOLDER = ROOT / "dist" / "student-edition"
RECORD = ".student-edition.json"
FORMAT = 1
COLAB_COPIES = "colab"  # where the buttons of _ext/book/launch.py look

# Nothing is published unless it is listed here, or is the notebook of a chapter or a lab.
ALLOWED = (
    ".gitignore",
    ".jupyter/labconfig/*.json",
    "LICENSE*",
    "_config.yml",
    "_toc.yml",
    "constraints.txt",
    "pyproject.toml",
    "requirements.txt",
    "runtime.txt",
    "tools/lab.py",
    "requirements-site.txt",
    "tools/__init__.py",
    "tools/pdf/*.py",
    *(f"tools/site/*.{kind}" for kind in ("py", "js", "css", "html")),
    *(f"_ext/book/**/*.{kind}" for kind in ("py", "cls")),
    "transportlib/py.typed",
    *(f"_static/*.{kind}" for kind in ("css", "js", "png", "svg", "ico")),
    *(f"chapters/**/*.{kind}" for kind in ("md", "bib", "png", "jpg", "svg")),
    *(f"transportlib/**/*.{kind}" for kind in ("py", "js", "css", "html", "json", "mplstyle")),
)
OWN_FILES = {
    "README.md": "tools/student_files/README.md",
    "Makefile": "tools/student_files/Makefile",
    ".github/workflows/book.yml": "tools/student_files/book.yml",
}
# What is cut from a file, since the edition has no `transportcourse` and no tests.
TEACHERS_PARTS = {
    "pyproject.toml": (
        rb"^grading = \[.*?^\]\s*?\n",
        rb"^\[project\.scripts\].*?(?=^\[)",
        rb', "transportcourse\*"',
        rb"\r?\n^\[tool\.pytest\..*",
    ),
    "requirements.txt": (rb"\[grading\]",),
}


class EditionError(Exception):
    """The edition cannot be written safely. Nothing has been changed."""


def contents(source: Path = ROOT) -> dict[str, bytes]:
    """The edition's files, by their paths within it."""
    paths = [path for pattern in ALLOWED for path in source.glob(pattern)]
    paths += [source / "labs" / f"{name}.ipynb" for name in lab_names()]
    paths += [source / "notebooks" / f"{page.stem}.ipynb" for page in source.glob("chapters/*.md")]
    origins = {
        path.relative_to(source).as_posix(): path
        for path in paths
        if find_solutions.NEVER_PUBLISHED.isdisjoint(path.relative_to(source).parts)
    } | {name: source / origin for name, origin in OWN_FILES.items()}
    return {name: _for_students(name, origins[name].read_bytes()) for name in sorted(origins)}


def colab_copies(files: dict[str, bytes], address: str) -> dict[str, bytes]:
    """The notebooks as the site publishes them: Colab opens one from GitHub, but from no site."""
    return {
        f"{COLAB_COPIES}/{name}": with_install_cell(content.decode(), address).encode()
        for name, content in files.items()
        if address and name.endswith(".ipynb")
    }


def _for_students(name: str, content: bytes) -> bytes:
    for part in TEACHERS_PARTS.get(name, ()):
        content = re.sub(part, b"", content, flags=re.MULTILINE | re.DOTALL)
    return content


def digest(content: bytes) -> str:
    """Identify a file, whichever line ends git has given it."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def last_run(folder: Path) -> tuple[dict[str, str], str]:
    """The digest of each file that the last run put in the folder, and the site's address."""
    if not (folder / RECORD).is_file():
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise EditionError(f"{folder} is not a student edition. Name a new or empty folder.")
        return {}, ""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        if record["format"] == FORMAT:
            return dict(record["files"]), str(record.get("site", ""))
    except (ValueError, KeyError, TypeError):
        pass
    raise EditionError(f"{folder / RECORD} is damaged, or from a later version. Name a new folder.")


def write(files: dict[str, bytes], folder: Path, address: str = "") -> list[str]:
    """Bring the folder up to date. Files that others put there stay, and are returned."""
    before, present = last_run(folder)[0], find_solutions.read_folder(folder)
    present.pop(RECORD, None)
    now = {name: digest(content) for name, content in files.items()}
    foreign = {name: present[name] for name in present.keys() - before.keys() - now.keys()}
    if found := find_solutions.leaks(files | foreign):
        raise EditionError(_listed("These would give solutions away. Remove or reword:", found))
    ours = present.keys() - foreign.keys()
    if edited := [n for n in ours if digest(present[n]) not in (before.get(n), now.get(n))]:
        advice = "Make the changes in the full repository, delete these copies, and run again:"
        raise EditionError(_listed(f"Files in {folder} were edited. {advice}", edited))

    folder.mkdir(parents=True, exist_ok=True)
    if not before:  # so that the folder is known as ours even if this run is interrupted
        _record(folder, now, address)
    for name in ours - now.keys():
        (folder / name).unlink()
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    _record(folder, now, address)
    # Without its own .git, a `git push` in the folder would push the repository around it.
    if shutil.which("git") and not (folder / ".git").exists():
        subprocess.run(["git", "init", "--quiet", "--initial-branch=main", folder], check=True)
    return sorted(name for name in foreign if ".egg-info/" not in name)


def _record(folder: Path, digests: dict[str, str], address: str) -> None:
    text = json.dumps({"format": FORMAT, "site": address, "files": digests}, indent=1)
    (folder / RECORD).write_text(text + "\n", encoding="utf-8", newline="\n")


def _listed(heading: str, lines: list[str]) -> str:
    return "\n  ".join([heading, *sorted(lines)])


def main(arguments: list[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DEFAULT_FOLDER)
    folder = parser.parse_args(arguments).folder.expanduser().resolve()
    try:
        if folder.is_relative_to(ROOT) and not folder.parent.is_relative_to(ROOT / "dist"):
            raise EditionError("Name a folder outside this repository, or one inside its dist/.")
        # A lab that the teacher has worked through holds solutions that no search would know.
        if make_labs.main(["--check"]):
            raise EditionError(
                "The labs differ from what their masters generate. If you have worked in a "
                "notebook in labs/, move it elsewhere. Then run `make labs`."
            )
        if stale := notebooks.stale():
            advice = "Move away any that you have worked in. Then run `make notebooks`:"
            raise EditionError(_listed(f"Notebooks differ from their chapters. {advice}", stale))
        address = site_address(os.environ.get(SETTING, last_run(folder)[1]))
        files = contents()
        files |= colab_copies(files, address)
        foreign = write(files, folder, address)
    except (EditionError, SiteError, OSError, subprocess.CalledProcessError) as error:
        print(error, file=sys.stderr)
        return 1
    print(f"Wrote {len(files)} files to {folder}. docs/publishing.md says how to publish them.")
    if address:
        print(f"Its notebooks for Colab install the library from {address}")
    else:
        print(f"The book will have no Colab buttons, since {SETTING} does not give its address.")
    if foreign:
        print(_listed("These files are not part of the edition, and were left there:", foreign))
    return 0


if __name__ == "__main__":
    sys.exit(main())
