// Before each cell runs, its notebook is saved, and the kernel is told which file that is.

import { allEditors } from "./editors.js";

export function saveBeforeCellsRun({ serviceManager }) {
  serviceManager.kernels._kernelAPIClient.changed.connect((_, { type, newValue: kernel }) => {
    if (type === "remove") return;
    // A kernel gets its messages singly, so under Run All this is the moment when a cell starts.
    const handle = kernel.handleMessage.bind(kernel);
    kernel.handleMessage = async (message) => {
      if (message.header.msg_type === "execute_request") await prepare(kernel, message);
      return handle(message);
    };
  });
}

async function prepare(kernel, message) {
  const runsHere = ({ context, model }) => model.cells && context.sessionContext.session?.kernel?.id === kernel.id;
  const editor = allEditors().find(runsHere);
  if (!editor) return;
  // New outputs alone can wait for the autosave: Run All would write megabytes for each cell.
  if (editor.hasUnsavedWork()) await editor.save();
  if (editor.context.isDisposed) return;
  // For a kernel that cannot reach the browser's files; see `name_notebook` in kernel.py.
  const notebook = editor.file().content;
  const cells = notebook.cells.map((cell) => (cell.outputs ? { ...cell, outputs: [] } : cell));
  message.metadata.transport_notebook = { path: editor.path, text: JSON.stringify({ ...notebook, cells }) };
}
