// The files that are open in this tab. The tab that opened one last writes it; the others pause.

import { Editor } from "./editor.js";
import { inTurn } from "./storage.js";
import { claim, holds, shareFiles, want } from "./tabs.js";

const AUTOSAVE = 2000; // milliseconds
const editors = new Map(); // by JupyterLab's context, which all views of a file share

export const allEditors = () => [...editors.values()];
export const editorOf = (panel) => editors.get(panel?.context);
export const editorsOf = (path) => allEditors().filter((editor) => editor.path === path);
export const saveEditors = (path) => Promise.all(editorsOf(path).map((editor) => editor.save()));

export function watchEditors({ docRegistry }) {
  for (const factory of ["Notebook", "Editor"]) {
    docRegistry.addWidgetExtension(factory, { createNew: adopt });
  }
  shareFiles({ save: saveEditors, change: () => inTurn(settle) });
  setTimeout(autosave, AUTOSAVE);
  // A phone may end a hidden tab without warning.
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) for (const editor of editors.values()) editor.save();
  });
}

/** Run `job` in turn, as the writer of these files. */
export function asWriter(paths, job = () => {}) {
  return inTurn(async () => {
    try {
      for (const path of paths) await claim(path);
      return await job();
    } finally {
      await settle();
    }
  });
}

// JupyterLab's own waits ten times as long as its last save took: minutes, on a busy page.
async function autosave() {
  const due = allEditors().filter((editor) => editor.context.canSave && editor.hasUnsavedWork());
  await Promise.all(due.map((editor) => editor.save()));
  setTimeout(autosave, AUTOSAVE);
}

function adopt(panel, context) {
  if (!editors.has(context)) {
    editors.set(context, new Editor(context));
    const initialize = context.initialize.bind(context);
    context.initialize = (isNew) => asWriter([context.path]).then(() => initialize(isNew));
    context.pathChanged.connect(() => inTurn(settle));
    context.disposed.connect(() => {
      editors.delete(context);
      inTurn(settle);
    });
  }
  const editor = editors.get(context);
  editor.panels.add(panel);
  panel.disposed.connect(() => editor.panels.delete(panel));
  cover(panel, editor);
}

// Make each editor agree with the locks that this tab holds.
async function settle() {
  for (const editor of allEditors()) {
    const writes = holds(editor.path);
    if (writes && editor.paused) await editor.reload().catch(console.error);
    editor.paused = !writes;
    for (const panel of editor.panels) cover(panel, editor);
    if (editor.paused) editor.save(); // sets aside what the other tab did not get
  }
  want(new Set(allEditors().map((editor) => editor.path)));
}

function cover(panel, editor) {
  const present = panel.node.querySelector(":scope > .tl-cover");
  panel.content.node.inert = panel.toolbar.node.inert = editor.paused;
  if (!editor.paused) return present?.remove();
  if (present) return;
  const added = document.getElementById("tl-cover").content.firstElementChild.cloneNode(true);
  added.querySelector("button").onclick = () => asWriter([editor.path]);
  panel.node.append(added);
}
