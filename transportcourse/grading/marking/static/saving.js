// The form of one answer. "Saved" appears only once the server has the last change on disk.

const PAUSE = 700; // milliseconds of no typing before a text is saved

let changes = 0; // made to the form
let saved = 0; // of those, on disk
let sending = Promise.resolve(true);
let timer;

const form = () => document.getElementById("mark");
const boxes = () => [...form().querySelectorAll("[name=item]")];
const lines = () => form().comment.value.split("\n").map((line) => line.trim());

export const isUnsaved = () => changes !== saved;

export function report(text, kind = "") {
  const status = document.getElementById("status") ?? document.querySelector("h1");
  status.textContent = text;
  status.className = kind;
}

export async function post(address, body) {
  const headers = { Accept: "application/json" };
  const response = await fetch(address, { method: "POST", body, headers }).catch(() => {
    throw new Error("transport-mark is not running.");
  });
  const reply = await response.json().catch(() => ({ error: "Open the address it printed." }));
  if (!response.ok) throw new Error(reply.error);
  return reply;
}

async function send() {
  if (!isUnsaved()) return true;
  const [version, marking] = [changes, form()];
  const body = new URLSearchParams(new FormData(marking));
  if (!marking.dataset.typed) body.delete("points"); // the field only shows the items' sum
  try {
    const reply = await post(marking.action, body);
    marking.replaces.value = reply.replaces;
    saved = version;
    if (isUnsaved()) return send();
    if (!marking.dataset.typed) marking.points.value = reply.points ?? "";
    document.querySelector("nav [aria-current] .count").textContent = reply.pending || "✓";
    marking.querySelector("[data-until-saved]")?.classList.add("settled");
    report("Saved");
    if (reply.doubt) location.reload(); // someone else has marked it meanwhile: show both
    return !reply.doubt;
  } catch (error) {
    report(`Not saved: ${error.message}`, "failed");
    return false;
  }
}

// One request at a time, since each names the entry that the last one made.
export function save() {
  clearTimeout(timer);
  return (sending = sending.then(send));
}

function changed(delay = 0) {
  changes += 1;
  report("Saving…", "busy");
  showComments();
  clearTimeout(timer);
  timer = setTimeout(save, delay);
}

function setMark(points, items) {
  boxes().forEach((box) => (box.checked = items.includes(box.value)));
  form().dataset.typed = items.length ? "" : "yes";
  form().points.value = points ?? "";
}

// Press the comments that this answer has. While one is being typed, offer those that match.
export function showComments() {
  if (!form()) return;
  const typed = document.activeElement === form().comment ? lines().at(-1).toLowerCase() : "";
  for (const button of form().querySelectorAll("[data-line]")) {
    const line = button.dataset.line;
    button.ariaPressed = lines().includes(line);
    button.parentElement.hidden = !line.toLowerCase().includes(typed);
  }
}

function toggleComment(line) {
  const kept = lines().filter((other) => other && other !== line);
  if (!lines().includes(line)) {
    const begun = document.activeElement === form().comment && lines().at(-1);
    if (begun && line.toLowerCase().includes(begun.toLowerCase())) kept.pop();
    kept.push(line);
  }
  form().comment.value = kept.join("\n");
  form().comment.blur();
}

document.addEventListener("input", ({ target }) => {
  if (!target.closest("#mark")) return;
  if (target.name === "item") form().dataset.typed = "";
  if (target.name === "points") {
    boxes().forEach((box) => (box.checked = false));
    form().dataset.typed = "yes";
  }
  changed(target.name === "item" ? 0 : PAUSE);
});

// Leaving the focus where it is lets a click complete a comment that has been begun.
document.addEventListener("mousedown", (event) => {
  if (event.target.closest("[data-line]")) event.preventDefault();
});
document.addEventListener("focusout", () => setTimeout(showComments));

document.addEventListener("click", ({ target }) => {
  const button = target.closest("#mark button");
  if (!button || button.id === "alike") return;
  if (button.id === "zero") setMark(0, []);
  if (button.id === "all") {
    setMark(null, boxes().filter((box) => "given" in box.dataset).map((box) => box.value));
  }
  if (button.dataset.line) toggleComment(button.dataset.line);
  if (button.dataset.value) {
    const { points, items, comment } = JSON.parse(button.dataset.value);
    setMark(points, items);
    form().comment.value = comment;
  }
  changed();
});

document.addEventListener("submit", (event) => event.preventDefault());
window.addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());
