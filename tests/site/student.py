"""A static host on loopback, and a student whose browser can reach nothing else."""

import copy
import json
import threading
import time
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import expect

from tests.browser.jupyterlab import NOTEBOOK, PATIENCE
from tools.site import pyodide

# Behind the routing below, so that a request that slipped past it would still not leave.
OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1", "--no-proxy-server"]
# With no graphics card, a turning spinner takes a whole core from the kernel.
STILL = """addEventListener("DOMContentLoaded", () => document.head.insertAdjacentHTML(
  "beforeend", "<style>*, ::before { animation-iteration-count: 1 !important }</style>"))"""
FLAGS = [*OFFLINE, "--disable-gpu"]
PANEL = "jupyterapp.shell.currentWidget"
DESKTOP = {"viewport": {"width": 1280, "height": 1000}}
PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
# What a site on plain http lacks.
NO_LOCKS_OR_WORKERS = "delete Navigator.prototype.locks; delete Navigator.prototype.serviceWorker"


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def host(folder):
    """Serve a folder as GitHub Pages does, with no special header, and yield its address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


class Student:
    """One browser profile. Pyodide's official address is answered from `official`, if given."""

    def __init__(self, browser, address, official=None, **device):
        self.address, self.official = address, official
        self.outside, self.fetched = [], []
        self.profile = browser.new_context(**(DESKTOP | device))
        self.profile.set_default_timeout(PATIENCE)
        self.profile.route(lambda url: not url.startswith((address, "data:", "blob:")), self._route)
        self.profile.add_init_script(STILL)
        self.page = self.profile.new_page()

    def _route(self, route):
        name = route.request.url.removeprefix(pyodide.OFFICIAL)
        if self.official and name != route.request.url and (self.official / name).is_file():
            self.fetched.append(name)
            route.fulfill(path=self.official / name, headers={"Access-Control-Allow-Origin": "*"})
        else:
            self.outside.append(route.request.url)
            route.abort()

    def in_new_tab(self):
        other = copy.copy(self)
        other.page = self.profile.new_page()
        return other

    def has_fetched(self, package):
        return any(name.startswith(f"{package}-") for name in self.fetched)

    def open(self, path, state="ready", course="course"):
        self.page.goto(f"{self.address}{course}/lite/lab/index.html?path={path}")
        self.wait_for(state, path)

    def wait_for(self, state, path=None):
        if path:
            shown = f"p => window.{PANEL.replace('.', '?.')}?.context?.path === p"
            self.page.wait_for_function(shown, arg=path)
            self.page.evaluate(f"{PANEL}.context.ready")
        if state:
            status = self.page.locator("#tl-status")
            expect(status).to_have_attribute("data-state", state, timeout=PATIENCE)

    def upload(self, notebook, path, course="course"):
        """Put a notebook that the site does not have into the browser's storage, and open it."""
        self.page.goto(f"{self.address}{course}/lite/lab/index.html")
        self.wait_for("choose")
        self.page.evaluate(
            """async ([path, content]) => {
              const model = {type: "notebook", format: "json", content};
              await jupyterapp.serviceManager.contents.save(path, model);
              await jupyterapp.commands.execute("docmanager:open", {path});
            }""",
            [path, json.loads(json.dumps(notebook))],
        )
        self.wait_for("ready", path)

    def sources(self):
        cells = self.page.evaluate(f"{PANEL}.model.toJSON().cells")
        return {cell["id"]: "".join(cell["source"]) for cell in cells}

    def write(self, sources):
        """Replace the text of the cells with these ids."""
        self.page.evaluate(
            f"""(sources) => {{
              for (const cell of {PANEL}.model.cells) {{
                if (cell.id in sources) cell.sharedModel.setSource(sources[cell.id]);
              }}
            }}""",
            sources,
        )

    def cell(self, cell_id):
        index = list(self.sources()).index(cell_id)
        return self.page.locator(f"{NOTEBOOK} .jp-Cell").nth(index)

    def type(self, cell_id, text, replace=False):
        """Click into a cell, and type at its end or over all of it."""
        cell = self.cell(cell_id)
        cell.scroll_into_view_if_needed()
        if (rendered := cell.locator(".jp-MarkdownOutput")).is_visible():
            rendered.dblclick()
        cell.locator(".cm-content").click()
        self.page.keyboard.press("Control+a" if replace else "Control+End")
        self.page.keyboard.insert_text(text)

    def run(self, cell_id, code=None):
        """Start a cell, with this code in it if any is given, and return its output area."""
        self.type(cell_id, code or "", replace=bool(code))
        self.page.keyboard.press("Control+Enter")
        return self.cell(cell_id).locator(".jp-Cell-outputArea")

    def shows(self, cell_id, text):
        self.page.wait_for_function(
            f"""([id, text]) => [...{PANEL}.model.cells].some(
              (cell) => cell.id === id && cell.sharedModel.getSource().includes(text))""",
            arg=[cell_id, text],
        )

    def menu(self, *labels):
        for label in labels:
            self.page.locator(".lm-MenuBar-itemLabel, .lm-Menu-itemLabel").get_by_text(
                label, exact=True
            ).last.click()

    def listed(self, name):
        text = self.page.get_by_text(name, exact=True)
        return self.page.locator(".jp-DirListing-item").filter(has=text)

    def rename(self, name, new_name):
        self.listed(name).click(button="right")
        self.menu("Rename")
        self.page.locator(".jp-DirListing-editor").fill(new_name)
        self.page.keyboard.press("Enter")

    def delete(self, name):
        self.listed(name).click(button="right")
        self.menu("Delete")
        self.press("Delete")

    def press(self, label):
        """A button of the dialog that is open."""
        self.page.locator(".jp-Dialog-button", has_text=label).click()

    def browse(self, folder):
        """Open the site with no notebook, and go into a folder."""
        self.page.goto(f"{self.address}course/lite/lab/index.html")
        self.listed(folder).dblclick()

    def choose_upload(self, file):
        with self.page.expect_file_chooser() as chooser:
            self.page.locator('#filebrowser [data-jp-item-name="uploader"]').click()
        chooser.value.set_files(file)

    def files_with(self, text):
        """The paths of the files in the browser's storage that hold this text."""
        return self.page.evaluate(
            """async (text) => {
              const paths = [];
              const storage = await jupyterapp.serviceManager.contents._defaultDrive.storage;
              await storage.iterate(({content, format}, path) => {
                const whole = format === "base64" ? atob(content) : JSON.stringify(content);
                if (whole.includes(text)) paths.push(path);
              });
              return paths;
            }""",
            text,
        )

    def wait_until_stored(self, text, *paths):
        """Wait until just these files hold the text."""
        deadline = time.monotonic() + PATIENCE / 1000
        while (found := self.files_with(text)) != sorted(paths):
            assert time.monotonic() < deadline, f"{text!r} is in {found}, not in {paths}"
            self.page.wait_for_timeout(200)

    def stop_autosave(self):
        """So that an edit is still unsaved at the next step, however slow the machine."""
        self.page.evaluate(
            f"Object.defineProperty({PANEL}.context, 'canSave', {{get: () => false}}) && null"
        )

    def wait_until_saved(self):
        self.page.wait_for_function(f"!{PANEL}.model.dirty")

    def execute(self, code):
        """What the code prints, or the error that it raises."""
        return self.page.evaluate(
            f"""async (code) => {{
              const texts = [];
              const run = {PANEL}.sessionContext.session.kernel.requestExecute({{code}});
              run.onIOPub = ({{content}}) => texts.push(content.text ?? content.evalue ?? "");
              await run.done;
              return texts.join("");
            }}""",
            code,
        )
