"""The first page: progress, what needs attention, the class's results, and merging."""

import re

from flask import Blueprint, redirect, render_template, request, url_for
from werkzeug import Response

from ..errors import GradingError
from ..marks.decisions import RUBRIC_IN_FEEDBACK
from ..marks.folder import exclusive
from ..marks.gradebook import Gradebook
from ..marks.merging import merge_file
from ..marks.mistakes import commonest_mistakes
from ..marks.totals import by_item
from ..pages.files import write_outputs
from .state import Refused, state, view

pages = Blueprint("overview", __name__)


@pages.get("/")
def page() -> str:
    book = state().book
    results = list(view().students(book).values())
    problems = book.journal.problems + book.sheet.problems
    if view().hide:
        problems = [re.sub(r"(row \d+) \(.*, Q\d+\)", r"\1", problem) for problem in problems]
    return render_template(
        "overview.html",
        results=results,
        items=by_item(results, book.lab),
        mistakes=commonest_mistakes(results),
        problems=problems,
        rubric_in_feedback=book.decisions.option(RUBRIC_IN_FEEDBACK),
    )


def publish(book: Gradebook) -> tuple[list[str], list[str]]:
    """Write grades.csv and the feedback. Returns what was done, and the problems."""
    with exclusive(book.folder.path):
        book.refresh()
        problems = write_outputs(book)
    said = [f"Wrote grades.csv and feedback/ in {book.folder.path}."]
    if (book.folder.path / "upload").exists():
        said.append("To bring upload/ up to date as well, run transport-grade again.")
    return said, problems


@pages.post("/publish")
def write_results() -> Response:
    book, wanted = state().book, "rubric" in request.form
    if wanted != book.decisions.option(RUBRIC_IN_FEEDBACK):
        current = [entry.id for entry in book.journal.current(RUBRIC_IN_FEEDBACK)]
        book.enter(RUBRIC_IN_FEEDBACK, {"on": wanted}, current, state().tutor)
    said, problems = publish(book)
    state().messages += said + [problem for problem in problems if problem not in book.problems]
    return redirect(url_for(".page"), 303)


@pages.get("/export")
def export() -> Response:
    book, response = state().book, Response(mimetype="application/octet-stream")
    response.data = book.journal.export()
    name = re.sub(r"[^A-Za-z0-9]+", "-", f"{book.lab.name} marks {state().tutor}").strip("-")
    response.headers.set("Content-Disposition", "attachment", filename=f"{name}.jsonl")
    return response


@pages.post("/merge")
def merge() -> Response:
    if not (file := request.files.get("marks")):
        raise Refused("Choose the file of marks that the other tutor has downloaded.")
    try:
        state().messages += merge_file(state().book, file.read(), file.filename or "The file")
    except GradingError as error:
        raise Refused(str(error)) from error
    return redirect(url_for(".page"), 303)
