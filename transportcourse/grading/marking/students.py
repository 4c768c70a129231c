"""One student: code beside the failing case, the notebook, other files and earlier attempts."""

import difflib
from itertools import islice, pairwise

from flask import Blueprint, abort, redirect, render_template, request, url_for
from werkzeug import Response

from ..errors import Ungradable
from ..marks.attempts import latest, versions
from ..marks.records import File, Record
from ..marks.totals import Result
from ..pages.files import feedback_page
from ..reading.layout import place_cells
from ..reading.prose import Passage
from .downloads import notebook_in
from .state import Refused, form_points, form_replaces, form_text, state, student, view

pages = Blueprint("students", __name__, url_prefix="/student/<handle>")
MOST_COMPARED = 6  # notebooks
LONGEST_COMPARED, LONGEST_DIFFERENCE = 3000, 300  # lines


@pages.get("/")
def page(handle: str) -> str:
    book, result = state().book, student(handle)
    wanted = request.args.get("version", result.record.version)
    record = result.record if wanted == result.record.version else _version(result, wanted)
    handles = list(view().students(book))
    position = handles.index(handle) if handle in handles else 0
    return render_template(
        "student.html",
        handle=handle,
        result=result,
        record=record,
        counts=record is result.record,
        versions=versions([*result.attempts]),
        newest=latest([*result.attempts]),
        differences=_differences(versions([*result.attempts])),
        notebook=_graded_file(record),
        cells=_cells(record),
        previous=handles[position - 1 : position],
        next=handles[position + 1 : position + 2],
    )


@pages.get("/feedback")
def feedback(handle: str) -> Response:
    response = Response(feedback_page(state().book, student(handle)), mimetype="text/html")
    response.headers["Content-Security-Policy"] = "sandbox"  # the page brings the rest
    return response


@pages.post("/overrule/<exercise>")
def overrule(handle: str, exercise: str) -> Response:
    book, record = state().book, student(handle).record
    key = book.decisions.overrule_key(record, exercise) if exercise in record.scores else ""
    if not key or request.form.get("key") != key:
        raise Refused("This code has been replaced since the page was opened. Reload the page.")
    value: dict[str, object] = {"points": None, "comment": ""}
    if "automatic" not in request.form:
        most = next(one.points for one in book.lab_of(record).exercises if one.name == exercise)
        value = {"points": form_points(0, most), "comment": form_text("reason")}
        if value["points"] is None or not value["comment"]:
            raise Refused("Give the points, and a reason. The student will read it.")
    book.enter(key, value, form_replaces(key), state().tutor, handle)
    return redirect(url_for(".page", handle=handle, _anchor=f"exercise-{exercise}"), 303)


@pages.post("/choose")
def choose(handle: str) -> Response:
    book, result = state().book, student(handle)
    key = book.decisions.choice_key(latest([*result.attempts]))
    if request.form.get("key") != key:
        raise Refused("A newer attempt has come in since the page was opened. Reload the page.")
    chosen = _version(result, request.form.get("version", ""))
    book.enter(key, {"version": chosen.version}, form_replaces(key), state().tutor)
    return redirect(url_for(".page", handle=handle), 303)


def _version(result: Result, wanted: str) -> Record:
    found = (one for one in versions([*result.attempts]) if one.version == wanted)
    return next(found, None) or abort(404, "This student has no such attempt.")


def _graded_file(record: Record) -> File | None:
    return next((file for file in record.files if file.name == record.file), None)


def _differences(records: list[Record]) -> dict[int, list[str]]:
    """From one notebook to the next, by the later one's number."""
    texts = {
        number: "\n".join(passage.cell.source for passage in _cells(record)).split("\n")
        for number, record in list(enumerate(records, 1))[-MOST_COMPARED:]
    }
    return {
        new: list(islice(difflib.unified_diff(texts[old], texts[new], n=2), 3, LONGEST_DIFFERENCE))
        for old, new in pairwise(texts)
        if all(1 < len(texts[one]) < LONGEST_COMPARED for one in (old, new))
    }


def _cells(record: Record) -> list[Passage]:
    book, file = state().book, _graded_file(record)
    if file is None:
        return []
    try:
        notebook = notebook_in(book.folder.kept(file), file.name.lower().endswith(".py"))
    except (Ungradable, OSError):
        return []
    return list(place_cells(notebook, book.lab_of(record)))
