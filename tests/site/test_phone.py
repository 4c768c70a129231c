"""A lab at a width of 390 px, upright and on its side."""

from playwright.sync_api import expect

from tests.browser.jupyterlab import NOTEBOOK, PATIENCE
from tests.site.student import PHONE

NAME = "02-freiburg-differences.ipynb"
LAB = f"labs/{NAME}"
RUN = f'{NOTEBOOK} [data-jp-item-name="run"]'
WIDE = f"""(least) => innerWidth === visualViewport.width * visualViewport.scale
  && document.querySelector("{NOTEBOOK} .jp-CodeCell .cm-editor")?.clientWidth >= least"""


def has_room(student, least):
    """Code has this many pixels, Run is in sight, and the page is no wider than the screen."""
    expect(student.page.locator("#filebrowser")).to_be_hidden(timeout=PATIENCE)
    student.page.wait_for_function(WIDE, arg=least)
    expect(student.page.locator(RUN)).to_be_in_viewport(timeout=PATIENCE)


def test_a_lab_is_found_and_run_by_tapping(phone):
    phone.page.goto(f"{phone.address}course/lite/lab/index.html")
    phone.listed("labs").tap()
    phone.listed(NAME).tap()
    phone.wait_for("ready", LAB)
    has_room(phone, 290)
    phone.type("exercise-ftbs_step", "print(6 * 7)", replace=True)
    phone.page.locator(RUN).tap()
    phone.cell("exercise-ftbs_step").get_by_text("42").wait_for()


def test_a_link_opens_a_lab_at_full_width_and_the_phone_can_be_turned(phone):
    phone.official = None
    phone.open(LAB, state="failed")
    phone.listed(NAME).wait_for(state="attached")  # JupyterLite has shown it in the list
    has_room(phone, 290)
    phone.page.set_viewport_size({"width": 844, "height": 390})
    has_room(phone, 720)
    phone.page.set_viewport_size(PHONE["viewport"])
    has_room(phone, 290)

    phone.page.get_by_title("File Browser").first.tap()
    phone.listed(NAME).tap()
    has_room(phone, 290)


def test_a_window_that_shrinks_closes_the_list(writer):
    writer.open(LAB, state=None)
    writer.listed(NAME).wait_for()
    writer.page.set_viewport_size(PHONE["viewport"])
    has_room(writer, 290)
