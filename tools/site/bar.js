// The bar above JupyterLite: what the kernel is doing, and how to keep and renew one's work.

import { editorOf } from "./editors.js";
import { nameOf, published } from "./storage.js";

const SLOW_START = 90; // seconds
const LONG_RUN = 20;
const MESSAGES = {
  loading: "Loading the notebook…",
  choose: "Open a lab or a chapter from the list of files. Your work is kept in this browser only.",
  starting: "Starting Python. The first visit downloads about 40 MB; you can read on meanwhile.",
  slow: "Python is still starting. If your connection is not slow, reload the page.",
  failed: "Python could not be downloaded. Check your connection and reload, or use Binder.",
  busy: "Python is working…",
  long: "This cell is still running. If it is an endless loop, restart the kernel: your code stays.",
  unsaved: "Your latest changes could not be saved in this browser. Download the notebook now.",
  paused: "This tab is paused, since the notebook is open in another.",
  outdated: "There is a new version of this notebook. “Fresh copy” opens it, and keeps yours too.",
  ready: "Your work is kept in this browser only. Download it to keep it safe, and to hand it in.",
};

const element = (name) => document.getElementById(`tl-${name}`);
const editions = new Map(); // of each notebook on the site, by path; null if it has none
let unreachable = false;
let activity = { key: "", since: 0 };

function currentNotebook() {
  const panel = window.jupyterapp?.shell.currentWidget;
  return panel?.context?.isReady && panel.model?.cells ? panel : null;
}

// Asking again also renews the browser's cache, which may hold an older edition.
const fetchAnew = (address) => fetch(address, { cache: "no-cache" });

async function lookUp(path) {
  editions.set(path, null);
  editions.set(path, (await published(path))?.content.metadata.transport_edition);
}

async function reachPython() {
  const config = (await (await fetchAnew("../jupyter-lite.json")).json())["jupyter-config-data"];
  const kernel = config.litePluginSettings["@jupyterlite/pyodide-kernel-extension:kernel"];
  const wheels = kernel.loadPyodideOptions.packages.filter((name) => name.endsWith(".whl"));
  const answers = await Promise.all([
    fetch(new URL(kernel.pyodideUrl, new URL("..", location))),
    ...wheels.map((path) => fetchAnew(`../wheels/${path.split("/").pop()}`)),
  ]);
  await Promise.all(answers.map((answer) => answer.blob()));
  return answers.every((answer) => answer.ok);
}

function secondsOf(key) {
  if (key !== activity.key) activity = { key, since: performance.now() };
  return (performance.now() - activity.since) / 1000;
}

function stateOf(panel) {
  if (!panel) {
    const shown = window.jupyterapp?.shell.currentWidget;
    return !shown || shown.context?.isReady === false ? "loading" : "choose";
  }
  if (editorOf(panel).failed) return "unsaved";
  if (editorOf(panel).paused) return "paused";
  const { kernelDisplayStatus: status, hasNoKernel } = panel.sessionContext;
  if (status === "busy") {
    const last = Math.max(...[...panel.model.cells].map((cell) => cell.executionCount ?? 0));
    return secondsOf(`${panel.id} after ${last}`) > LONG_RUN ? "long" : "busy";
  }
  const starting = status !== "idle" && !(hasNoKernel && panel.sessionContext.isReady);
  const seconds = secondsOf(`${panel.id} ${starting}`);
  if (starting) return unreachable ? "failed" : seconds > SLOW_START ? "slow" : "starting";
  const [mine, newest] = [panel.model.getMetadata("transport_edition"), editions.get(panel.context.path)];
  return mine && newest && mine !== newest ? "outdated" : "ready";
}

// So that a reload opens the same notebook.
function showInAddress(path) {
  if (new URLSearchParams(location.search).get("path") === path) return;
  history.replaceState(history.state, "", `?${new URLSearchParams({ path })}`);
}

function update() {
  const panel = currentNotebook();
  if (panel) showInAddress(panel.context.path);
  if (panel && !editions.has(panel.context.path)) lookUp(panel.context.path).catch(console.warn);
  const state = stateOf(panel);
  if (element("status").dataset.state !== state) {
    element("status").dataset.state = state;
    element("status").textContent = MESSAGES[state];
  }
  element("restart").hidden = state !== "long";
  element("download").hidden = !panel || state === "paused"; // it would be out of date
  element("fresh").hidden = !editions.get(panel?.context.path) || state === "paused";
}

// From the editor and not from storage, so that it works when storage is full.
function download() {
  const { model, context } = currentNotebook();
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([JSON.stringify(model.toJSON(), null, 1)]));
  link.download = nameOf(context.path);
  link.click();
}

// Like any overwrite, this keeps the student's version and shows the new one.
async function freshCopy() {
  const { context, sessionContext } = currentNotebook();
  try {
    const file = await published(context.path);
    if (!file) throw new Error("The site no longer has this notebook.");
    await jupyterapp.serviceManager.contents.save(context.path, file);
  } catch (error) {
    const message = `There is no fresh copy, and yours is unchanged. ${error.message}`;
    return jupyterapp.commands.execute("apputils:notify", { message, type: "error", options: { autoClose: false } });
  }
  // Or the old functions would pass the new copy's checks.
  if (sessionContext.session?.kernel) await sessionContext.restartKernel();
}

export function showBar() {
  element("restart").onclick = () => currentNotebook().sessionContext.restartKernel();
  element("download").onclick = download;
  element("fresh").onclick = freshCopy;
  // A button that kept the focus would be pressed again by the next space.
  element("bar").onmousedown = (event) => event.target.matches("button") && event.preventDefault();
  reachPython().catch(() => false).then((reached) => (unreachable = !reached));
  setInterval(update, 250);
}
