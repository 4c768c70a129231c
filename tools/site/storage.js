// JupyterLite's files in the browser, and the copies that keep whatever would be lost.

import { notify } from "./notices.js";
import { alone } from "./tabs.js";

export const TRASH = "trash";
let drive;
let lastTurn = Promise.resolve();

/** The drive's own methods. They replace a file without a thought for what it held. */
export const unguarded = {};

export function useDrive(browserDrive) {
  drive = browserDrive;
  for (const name of ["save", "rename", "delete", "restoreCheckpoint"]) {
    unguarded[name] = drive[name].bind(drive);
  }
  // The drive also fetches the published file when it reads a stored one, and fails when offline.
  const fromSite = drive._getServerContents.bind(drive);
  drive._getServerContents = (...request) => fromSite(...request).catch(() => null);
}

/** This tab changes files one job at a time. A job must not wait for a later one. */
export function inTurn(job) {
  const turn = lastTurn.then(job);
  lastTurn = turn.catch(() => {});
  return turn;
}

export const isNotebook = (path) => /\.ipynb$/i.test(path);
export const nameOf = (path) => path.split("/").pop();
const folderOf = (path) => path.slice(0, path.lastIndexOf("/") + 1);
const exists = (path) => drive.get(path).then(() => true, () => false);

/** What the browser keeps under this name, or null. A published file that nobody saved is not. */
export const stored = async (path) => (await drive.storage).getItem(decodeURIComponent(path));

export async function storedWithin(path) {
  const paths = await (await drive.storage).keys();
  return paths.filter((other) => `${other}/`.startsWith(`${path}/`));
}

/** The site's own notebook, or null. Asking anew passes an older edition in the browser's cache. */
export async function published(path) {
  const address = `../files/${path.split("/").map(encodeURIComponent).join("/")}`;
  const answer = await fetch(address, { cache: "no-cache" });
  return answer.ok ? { type: "notebook", format: "json", content: await answer.json() } : null;
}

export function textOf({ format, content }) {
  if (!content) return "";
  if (format === "json") return JSON.stringify(content);
  if (format === "text") return content;
  return new TextDecoder().decode(Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0)));
}

/** The notebook that a file holds, in whichever format, or null. */
export function notebookIn(file) {
  try {
    const notebook = file.format === "json" ? file.content : JSON.parse(textOf(file));
    return notebook.metadata && notebook.cells.every((cell) => cell.cell_type) ? notebook : null;
  } catch {
    return null;
  }
}

/** What a student wrote, as a text to compare. Outputs are no part of it: they can be made again. */
export function workIn(file) {
  const cells = notebookIn(file)?.cells;
  return cells ? workInCells(cells.map((cell) => [cell.source].flat().join(""))) : textOf(file);
}

export const workInCells = (sources) => (sources.some(Boolean) ? JSON.stringify(sources) : "");

/** Before `winner` replaces the stored file, or nothing does: keep the work that would be lost. */
export async function keepLoser(path, winner, reason, folder) {
  const loser = await stored(path);
  if (!loser || loser.type === "directory") return;
  const work = workIn(loser);
  if (!work || (winner && work === workIn(winner))) return;
  const blank = await published(path).catch(() => null);
  if (!blank || work !== workIn(blank)) await keep(path, loser, reason, folder);
}

/** Store `file` under a free name. The number comes first, since lists cut off a name's end. */
export function keep(path, { type, format, content }, reason, folder) {
  return alone("naming", async () => {
    if (folder && !(await exists(folder))) await unguarded.save(folder, { type: "directory" });
    const name = nameOf(path).replace(/^mine-\d+-/, "");
    const numbered = (number) => `${folder ? `${folder}/` : folderOf(path)}mine-${number}-${name}`;
    let number = 1;
    while (await exists(numbered(number))) number++;
    await unguarded.save(numbered(number), { type, format, content });
    notify(reason, numbered(number));
  });
}
