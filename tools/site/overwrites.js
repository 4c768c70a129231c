// Uploads, renames, deletions, checkpoints and the kernel all change files through the drive.
// Here each of them keeps the work that it would destroy, and the editors show the result.

import { asWriter, editorsOf, saveEditors } from "./editors.js";
import { TRASH, isNotebook, keepLoser, nameOf, notebookIn, stored, storedWithin, unguarded } from "./storage.js";
import { listen, tell } from "./tabs.js";

const uploads = new Map(); // by path, the bytes so far of a file that comes in chunks

// A data file that a cell writes again and again is not kept each time.
const isWork = (path) => isNotebook(path) || editorsOf(path).length > 0;

export function guardOverwrites(drive) {
  drive.save = async (path, file = {}) => {
    const isUpload = file.name && file.format === "base64";
    if (!isUpload && !isWork(path)) return unguarded.save(path, file);
    const winner = isUpload ? uploaded(path, file) : file;
    if (!winner) return { ...file, path, content: null };
    return replace(path, winner, () => unguarded.save(path, winner));
  };

  drive.restoreCheckpoint = (path, id) => replace(path, null, () => unguarded.restoreCheckpoint(path, id));

  drive.rename = async (from, to) => {
    const { type } = await drive.get(from);
    if (from === to) return drive.get(from); // the drive would delete it
    if (type === "directory") return unguarded.rename(from, to); // its files come by here singly
    return change([from, to], async () => {
      await keepLoser(to, await stored(from), "replaced");
      for (const editor of editorsOf(to)) close(editor);
      const newValue = await unguarded.rename(from, to);
      tell("renamed", { type: "rename", oldValue: { path: from }, newValue: { ...newValue, content: null } });
      return newValue;
    });
  };
  listen("renamed", (renaming) => {
    for (const editor of editorsOf(renaming.newValue.path)) close(editor);
    drive.fileChanged.emit(renaming);
  });

  drive.delete = async (path) => {
    const paths = [...new Set([path, ...(await storedWithin(path))])].filter(isWork);
    const isTrash = `${path}/`.startsWith(`${TRASH}/`);
    return change(paths, async () => {
      if (!isTrash) for (const each of paths) await keepLoser(each, null, "deleted", TRASH);
      return unguarded.delete(path);
    });
  };
}

async function change(paths, job) {
  await Promise.all(paths.map(saveEditors));
  return asWriter(paths, job);
}

function replace(path, winner, write) {
  return change([path], async () => {
    await keepLoser(path, winner, "replaced");
    const result = await write();
    for (const editor of editorsOf(path)) await editor.reload();
    return result;
  });
}

function close({ context, panels }) {
  context.sessionContext.shutdown().catch(console.error);
  for (const panel of [...panels]) panel.dispose();
}

// The whole file, or null until its last chunk. So half an upload replaces nothing.
function uploaded(path, { chunk, content }) {
  const bytes = (chunk > 1 || chunk === -1 ? uploads.get(path) : "") + atob(content ?? "");
  uploads.set(path, bytes);
  if (chunk > 0) return null;
  uploads.delete(path);
  const file = { type: "file", format: "base64", content: btoa(bytes) };
  if (!isNotebook(path)) return file;
  const notebook = notebookIn(file);
  if (!notebook) throw new Error(`${nameOf(path)} is damaged, or is no notebook. Nothing was changed.`);
  return { type: "notebook", format: "json", content: notebook };
}
