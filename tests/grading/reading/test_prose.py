"""Nothing that a student wrote or pasted is hidden from the tutor, or wrongly filed."""

import base64
import dataclasses

import pytest

from tests.grading import toy
from tests.grading.classroom import moodle, work
from tests.grading.toy import PNG, cell, cells, notebook
from transportcourse.grading.limits import Limits
from transportcourse.grading.reading.layout import lay_out
from transportcourse.grading.reading.notebooks import read_notebook
from transportlib.exercises import catalogue

PHOTO = PNG + bytes(range(256)) * 12_000  # 3 MB
SVG = b'<svg xmlns="http://www.w3.org/2000/svg"/>'


def prose(content, lab=toy.LAB):
    return lay_out(read_notebook("lab.ipynb", notebook(content), Limits()), lab).prose


def answers(content):
    return [found.answer for found in prose(content).values()]


def uri(image=PNG, encode=base64.b64encode):
    return f"data:image/png;base64,{encode(image).decode()}"


@pytest.mark.parametrize("image", [PNG, PHOTO, b"GIF89a.", SVG], ids=["png", "large", "gif", "svg"])
@pytest.mark.parametrize(
    "paste",
    [
        lambda image: f"![image.png]({uri(image)})",
        lambda image: f"![image.png]({uri(image, base64.encodebytes)})",
        lambda image: f'<img src="{uri(image)}" width=300>',
        lambda image: f"![][one]\n\n[one]: <{uri(image)}>\n",
    ],
    ids=["colab", "wrapped", "html", "reference"],
)
def test_a_pasted_picture_and_the_text_after_it(paste, image):
    found = prose(cells({"answer-1": f"**Answer Q1.** Before {paste(image)} after."}))["Q1"]
    assert found.pictures == [image]
    assert found.answer.endswith(" after.") and len(found.answer) < 80


def test_a_picture_that_cannot_be_shown_is_mentioned():
    found = prose(cells({"answer-1": f"**Answer Q1.** ![]({uri(b'ftypheic')})"}))["Q1"]
    assert found.pictures == [] and "cannot be shown" in found.answer


def test_a_picture_attached_to_a_cell_that_is_otherwise_untouched():
    content = cells({})
    content["answer-2"]["attachments"] = {"a.png": toy.picture()["data"]}
    assert prose(content)["Q2"].pictures == [PNG]


def test_several_answers_in_one_cell_take_their_own_pictures():
    both = f"**Answer Q2.** Two ![]({uri(PNG + b'2')})\n**Answer Q1.** One ![]({uri(PNG + b'1')})"
    found = prose(cells({"answer-1": both}))
    assert [(p.answer[:3], p.pictures) for p in found.values()] == [
        ("One", [PNG + b"1"]),
        ("Two", [PNG + b"2"]),
    ]


@pytest.mark.parametrize(
    "changes",
    [
        {"answer-1": "**Answer Q1.** One.\n\n**Answer Q2.** Two."},
        {"answer-2": "**Answer Q1.** One.\n**Answer Q2:** Two."},
        {"answer-1": "One.\n\n**Answer Q2.** Two."},
        {"end": "**Answer Q1.**\nOne.\n\n**Answer Q2.**\nTwo."},
    ],
)
def test_several_answers_in_one_cell(changes):
    assert answers(cells(changes)) == ["One.", "Two."]


@pytest.mark.parametrize(
    "heading", ["\nQ2:", "\n**Q2**", "\n### Answer 2\n", "\nAntwort zu Frage 2:", " **Answer Q2.**"]
)
def test_a_heading_of_the_students_own_fills_a_gap_and_takes_nothing_away(heading):
    text = f"One.{heading} Two."
    first, second = answers(cells({"answer-1": f"**Answer Q1.** {text}"}))
    assert first == text and second.endswith("Two.") and "One" not in second
    own = cells({"answer-1": f"**Answer Q1.** {text}", "answer-2": "**Answer Q2.** Mine."})
    assert answers(own) == [text, "Mine."]


def test_a_mention_of_another_question_is_no_heading():
    assert answers(cells({"answer-1": "**Answer Q1.**\nQ2 shows it too."}))[1] == ""


def test_other_prose_is_shown_beside_the_answer():
    essay = cell("A second thought. " * 9, "markdown")
    found = prose([*cells(toy.SOLVED | {"ask-1": "My note in the prompt."}).values(), essay])
    assert [p.answer for p in found.values()] == list(toy.ANSWERS.values())
    assert [p.nearby for p in found.values()] == ["My note in the prompt.", essay["source"].strip()]


@pytest.mark.parametrize("typed", [["**Prediction Q1.** It grows."], [None, "It grows."]])
def test_a_prediction_is_never_taken_for_the_answer(typed):
    blank = "**Prediction Q1.** YOUR PREDICTION HERE"
    predict = catalogue.Cell("predict", "prediction", "Q1", catalogue.fingerprint(blank))
    lab = dataclasses.replace(toy.LAB, cells=(*toy.LAB.cells[:8], predict, *toy.LAB.cells[8:]))
    content = list(cells({}).values())
    content[8:8] = [cell(text or blank, "markdown") for text in typed]
    found = prose(content, lab)["Q1"]
    assert (found.prediction, found.answer, found.nearby) == ("It grows.", "", "")


def test_other_files_are_offered_with_the_question_that_they_name_or_with_all(room):
    names = ["Q2-derivation.pdf", "frage 1.jpg", "scan.pdf", "Q1-2.pdf", "Q7.pdf", "faq1.pdf"]
    room.grade({moodle(1): work(q2="")} | {moodle(1, name): name.encode() for name in names})
    found = room.result(1).record.answers
    assert {file.name for file in found["Q1"].files} == set(names) - {"Q2-derivation.pdf"}
    assert {file.name for file in found["Q2"].files} == set(names) - {"frage 1.jpg"}
    tutor = room.tutor()
    link = tutor.answer(1, "Q2").find("a", string="Q2-derivation.pdf")
    assert tutor.client.get(link["href"]).data == b"Q2-derivation.pdf"


def test_every_plot_and_typeset_output_of_an_experiment_is_shown(room):
    content = cells()
    typeset = {"text/plain": "<IPython.core.display.Markdown object>", "text/markdown": "Order 2"}
    content["try-1"]["outputs"] = [toy.picture(PNG + bytes([n])) for n in range(26)]
    content["try-1"]["outputs"].append({"output_type": "display_data", "data": typeset})
    room.grade({"a.ipynb": notebook(content)})
    answer = room.result("a").record.answers["Q1"]
    assert len(answer.plots) == 24
    assert answer.printed.split("\n\n") == ["Order 2", "[2 more plots are in the notebook.]"]
