"""The students' wheel: transportlib, with no grader and no command."""

import base64
import hashlib
import tomllib
import zipfile
from collections.abc import Mapping
from pathlib import Path

LIBRARY_FILES = {".py", ".typed", ".js", ".css", ".html", ".svg", ".json", ".mplstyle"}
# pip insists on the version in the file's name, and downloaded notebooks hold that name for good.
STEM = "transport_course-0"
NAME = f"{STEM}-py3-none-any.whl"


def write(source: Path, folder: Path, extra: Mapping[str, bytes] | None = None) -> None:
    """Write the wheel into the folder. `extra` are files to install beside the library."""
    library = source / "transportlib"
    files = {
        path.relative_to(source).as_posix(): path.read_bytes()
        for path in sorted(library.rglob("*"))
        if path.suffix in LIBRARY_FILES
        and ".ipynb_checkpoints" not in path.relative_to(library).parts
    }
    files |= extra or {}
    files[f"{STEM}.dist-info/METADATA"] = _metadata(source).encode()
    files[f"{STEM}.dist-info/WHEEL"] = (
        b"Wheel-Version: 1.0\nGenerator: tools.site\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    )
    record = f"{STEM}.dist-info/RECORD"
    lines = [f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in files.items()]
    files[record] = "".join([*lines, f"{record},,\n"]).encode()
    with zipfile.ZipFile(folder / NAME, "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, content in files.items():
            wheel.writestr(name, content)


def _metadata(source: Path) -> str:
    project = tomllib.loads((source / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = [
        "Metadata-Version: 2.1",
        f"Name: {project['name']}",
        "Version: 0",
        f"Summary: {project['description']}, release {project['version']}",
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {requirement}" for requirement in project["dependencies"]),
    ]
    return "\n".join(lines) + "\n"


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
