"""Students' pictures and files. Only a picture is shown by the browser; the rest is saved."""

import re
from functools import lru_cache
from pathlib import Path, PurePosixPath

from flask import Blueprint, abort, request, send_file
from werkzeug import Response

from ..errors import Ungradable
from ..limits import Limits
from ..marks.records import File
from ..reading.notebooks import Notebook, read_notebook
from ..reading.pictures import media_type, picture_kind
from .guard import FILE_POLICY
from .state import state

pages = Blueprint("downloads", __name__)
LONGEST_PREVIEW = 20_000


@pages.after_request
def keep_inert(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = FILE_POLICY
    if response.status_code == 200:  # an address names its content
        response.headers["Cache-Control"] = "private, max-age=3600"
    return response


@pages.get("/plot/<name>")
def plot(name: str) -> Response:
    path = state().book.folder.plot(name)
    if not (re.fullmatch(r"[0-9a-f]+\.[a-z]+", name) and path.is_file()):
        abort(404, "This plot is not in the folder.")
    return _picture(path.read_bytes())


@pages.get("/file/<digest>")
def download(digest: str) -> Response:
    name = PurePosixPath(request.args.get("name", "").replace("\\", "/")).name
    name = "".join(letter if letter.isprintable() else "_" for letter in name) or "file"
    path = _kept(digest).resolve()
    return send_file(path, "application/octet-stream", as_attachment=True, download_name=name)


@pages.get("/file/<digest>/picture")
def picture(digest: str) -> Response:
    return _picture(_kept(digest).read_bytes())


@pages.get("/file/<digest>/<int:cell>/<int:number>")
def cell_picture(digest: str, cell: int, number: int) -> Response:
    try:
        notebook = notebook_in(_kept(digest), "script" in request.args)
        return _picture(notebook.cells[cell - 1].saved.images[number])
    except (IndexError, Ungradable):
        abort(404, "The notebook has no such picture.")


@lru_cache(maxsize=8)
def notebook_in(path: Path, is_script: bool) -> Notebook:
    return read_notebook("lab.py" if is_script else "lab.ipynb", path.read_bytes(), Limits())


@pages.app_template_global()
def preview(file: File) -> tuple[str, str]:
    """Whether it is a "picture", a "text", a "file" or "missing", and the beginning of a text."""
    path = state().book.folder.kept(file)
    if not path.is_file():
        return "missing", ""
    with path.open("rb") as content:
        start = content.read(LONGEST_PREVIEW)
    if picture_kind(start):
        return "picture", ""
    if b"\0" in start or start.startswith(b"%PDF") or b'"cell_type"' in start:
        return "file", ""
    return "text", start.decode(errors="replace") + "\n[...]" * (file.size > LONGEST_PREVIEW)


def _kept(digest: str) -> Path:
    path = state().book.folder.kept(File("", digest))
    if not (re.fullmatch(r"[0-9a-f]+", digest) and path.is_file()):
        abort(404, "This file is not in the folder.")
    return path


def _picture(data: bytes) -> Response:
    if not (kind := picture_kind(data[:LONGEST_PREVIEW])):
        abort(404, "This is not a picture.")
    return Response(data, mimetype=media_type(kind))
