// The keyboard, and moving from answer to answer. No page is left before its mark is saved.

import { isUnsaved, post, report, save, showComments } from "./saving.js";

const trail = []; // the answers seen, so that Back finds them under any filter
let waiting = null; // keys pressed while the next answer loads

const isText = (element) => element.matches("textarea, input[name=points]");

async function show(address) {
  const response = await fetch(address).catch(() => null);
  if (!response) {
    report("transport-mark is not running.", "failed");
    return false;
  }
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!response.ok) {
    location.assign(address);
    return false;
  }
  for (const fold of document.querySelectorAll("[data-fold]")) {
    page.querySelector(`[data-fold=${fold.dataset.fold}]`)?.toggleAttribute("open", fold.open);
  }
  const read = document.querySelector(".reference")?.scrollTop;
  document.title = page.title;
  document.body.replaceWith(document.adoptNode(page.body));
  history.replaceState(null, "", document.body.dataset.address);
  document.querySelector(".reference")?.scrollTo(0, read);
  window.scrollTo(0, 0);
  showComments();
  return true;
}

// Keys typed meanwhile go to the new answer, or nowhere if it does not come.
async function afterSaving(move) {
  if (waiting) return;
  waiting = [];
  document.getElementById("main").inert = true;
  let moved = false;
  try {
    moved = (await save()) && (await move());
  } finally {
    const keys = waiting;
    waiting = null;
    document.getElementById("main").inert = false;
    if (moved) keys.forEach(replay);
  }
}

function replay(event) {
  const field = document.activeElement;
  if (waiting) waiting.push(event);
  else if (!press(event) && isText(field)) {
    const letter = event.key === "Enter" ? "\n" : event.key;
    if (letter.length === 1) document.execCommand("insertText", false, letter);
    if (letter === "Backspace") document.execCommand("delete");
  }
}

// Returns whether the key was a command.
function press({ key, ctrlKey, metaKey, repeat }) {
  const focus = document.activeElement;
  if (isText(focus)) {
    if (key === "Escape") focus.blur();
    if (key !== "Enter") return key === "Escape";
    if (focus.matches("textarea") && !ctrlKey && !metaKey) return false;
  } else if (key === "Enter" && focus.matches("a:focus-visible, button, summary")) {
    return false;
  }
  const name = key === "ArrowRight" ? "Enter" : key.length === 1 ? key.toLowerCase() : key;
  const control = document.querySelector(`[data-key="${CSS.escape(name)}"]`);
  if (!control || control.closest(".settled")) return false;
  if (repeat) return true;
  if (!isText(control)) control.click();
  else {
    control.focus();
    control.setSelectionRange(control.name === "points" ? 0 : control.value.length, 1e6);
  }
  return true;
}

document.addEventListener("keydown", (event) => {
  if (event.isComposing || event.altKey) return;
  if ((event.ctrlKey || event.metaKey) && event.key !== "Enter") return;
  if (waiting) waiting.push(event);
  if (waiting || press(event)) event.preventDefault();
});

document.addEventListener("click", (event) => {
  const control = event.target.closest("a, button, summary");
  const here = document.body.dataset.address;
  if (event.detail) control?.blur(); // after a click with the mouse, Enter still means Next
  if (!control || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (control.dataset.move) {
    event.preventDefault();
    afterSaving(async () => {
      const back = control.dataset.move === "back";
      const moved = await show((back && trail.pop()) || control.href);
      if (moved && !back) trail.push(here);
      return moved;
    });
  } else if (control.id === "alike") {
    const body = new URLSearchParams({ key: control.form.key.value });
    afterSaving(() =>
      post(control.dataset.action, body).then(
        () => show(here),
        (error) => report(error.message, "failed"),
      ),
    );
  } else if (control.href && isUnsaved()) {
    event.preventDefault();
    afterSaving(() => location.assign(control.href));
  }
});

showComments();
