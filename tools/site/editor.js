// A file that is open in this tab. It saves while the tab is the file's writer, and else pauses.

import { inTurn, keep, keepLoser, notebookIn, stored, unguarded, workIn, workInCells } from "./storage.js";
import { holds } from "./tabs.js";

export class Editor {
  paused = false;
  panels = new Set();

  constructor(context) {
    this.context = context;
    this.model = context.model;
    this.safeWork = this.work(); // as it was last loaded, saved or set aside

    // In place of JupyterLab's check, whose dialog "File Changed" discards one side or the other.
    context._maybeSave = () => inTurn(() => this.#write());

    // JupyterLab forgets the keys that were typed during a save, and would not save them.
    context.saveState.connect((_, state) => {
      if (state !== "started") this.failed = state === "failed";
      if (state === "completed" && this.hasUnsavedWork()) this.model.dirty = true;
    });

    // Whatever fills the editor anew comes by here, "Reload from Disk" too.
    const method = this.model.cells ? "fromJSON" : "fromString";
    const fill = this.model[method].bind(this.model);
    this.model[method] = (content) => {
      this.#setAside().catch(console.error);
      fill(content);
      this.safeWork = this.work();
    };
  }

  get path() {
    return this.context.path;
  }

  /** From the editor and not from storage. */
  file() {
    return this.model.cells
      ? { type: "notebook", format: "json", content: this.model.toJSON() }
      : { type: "file", format: "text", content: this.model.toString() };
  }

  work() {
    if (!this.model.cells) return workIn(this.file());
    return workInCells([...this.model.cells].map((cell) => cell.sharedModel.getSource()));
  }

  hasUnsavedWork() {
    return this.context.isReady && this.work() !== this.safeWork;
  }

  /** Save now. JupyterLab reports a failure, and the bar advises a download. */
  async save() {
    if (!this.context.isReady || !(this.model.dirty || this.hasUnsavedWork())) return;
    await this.context.save().catch(console.error);
  }

  /** Show the stored file, if it is another than the one here. Call this in turn. */
  async reload() {
    if (!this.context.isReady || this.context.isDisposed) return;
    const { path } = this;
    const file = (await stored(path)) ?? (await this.#published());
    if (!file || this.context.isDisposed || (this.model.cells && !notebookIn(file))) return;
    const sameTime = file.last_modified === this.context.contentsModel.last_modified;
    if (sameTime && workIn(file) === this.work()) return;
    await this.#setAside(); // if there is no room for the copy, the editor stays as it is
    const restores = [...this.panels].map(rememberPlace);
    await this.context.revert();
    for (const restore of restores) restore();
  }

  #published() {
    const { contents } = window.jupyterapp.serviceManager;
    return contents.get(this.path, { content: true }).catch(() => null);
  }

  async #write() {
    const { path, context } = this;
    const before = await stored(path);
    if (context.isDisposed) return null;
    if (this.paused || !holds(path)) {
      await this.#setAside();
      return context.contentsModel;
    }
    const [file, work] = [this.file(), this.work()];
    // A writer that knows no locks was here, such as a tab with an older edition of the site.
    const sameTime = before?.last_modified === context.contentsModel?.last_modified;
    if (before && !sameTime && workIn(before) !== this.safeWork) await keepLoser(path, file, "conflict");
    const saved = await unguarded.save(path, file);
    this.safeWork = work;
    return saved;
  }

  async #setAside() {
    if (!this.hasUnsavedWork()) return;
    const work = this.work();
    await keep(this.path, this.file(), "unsaved");
    if (!this.context.isDisposed && this.work() === work) this.safeWork = work;
  }
}

// New cells would put the reader back at the top.
function rememberPlace({ content: notebook }) {
  if (!notebook.outerNode) return () => {};
  const [index, top] = [notebook.activeCellIndex, notebook.outerNode.scrollTop];
  const cells = notebook.widgets;
  const first = cells.findIndex(({ node }) => node.offsetTop + node.offsetHeight > top);
  return () => {
    notebook.activeCellIndex = index;
    setTimeout(() => top && notebook.widgets[first]?.node.scrollIntoView(), 300); // once drawn
  };
}
