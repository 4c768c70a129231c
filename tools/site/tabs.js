// Which of the browser's tabs may write a file. A tab that closes or crashes gives up its locks.

const SITE = new URL("..", location).pathname; // two courses on one host share no files
const PATIENCE = 5000; // milliseconds for a tab to save; one that sleeps never answers

// A site on plain http has no locks. Then every tab writes, and conflicts are kept as copies.
const locks = navigator.locks ?? { request: async (_name, _options, granted) => granted(true) };
const channel = new BroadcastChannel(`transport-course ${SITE}`);
const releases = new Map(); // by path, for the locks that this tab holds
const waits = new Map(); // by path, for those that it wants when they are free
let changed = () => {};

export const holds = (path) => releases.has(path);
export const tell = (topic, detail) => channel.postMessage({ topic, detail });
export const alone = (name, job) => locks.request(`${name} ${SITE}`, {}, job);

export function listen(topic, listener, options) {
  const hear = ({ data }) => data.topic === topic && listener(data.detail);
  channel.addEventListener("message", hear, options);
}

/** `save(path)` runs before another tab takes a file; `change()` when one is lost or comes back. */
export function shareFiles({ save, change }) {
  changed = change;
  listen("wanted", async (path) => {
    if (!holds(path)) return;
    await save(path);
    tell("saved", path);
  });
}

/** Become the file's writer, once the present one has saved. */
export async function claim(path) {
  if (holds(path) || (await request(path, { ifAvailable: true })) || holds(path)) return;
  const listening = new AbortController();
  await new Promise((done) => {
    listen("saved", (saved) => saved === path && done(), { signal: listening.signal });
    setTimeout(done, PATIENCE);
    tell("wanted", path);
  });
  listening.abort();
  // Stealing passes the tabs that wait in line, and needs no help from a tab that hangs.
  if (!holds(path)) await request(path, { steal: true });
}

/** Hold or wait for the files in this set, and let go of all others. */
export function want(paths) {
  for (const [path, release] of releases) {
    if (paths.has(path)) continue;
    releases.delete(path);
    release();
  }
  for (const [path, wait] of waits) {
    if (paths.has(path) && !holds(path)) continue;
    waits.delete(path);
    wait.abort();
  }
  for (const path of paths) {
    if (holds(path) || waits.has(path)) continue;
    const wait = new AbortController();
    waits.set(path, wait);
    request(path, { signal: wait.signal }).then((granted) => {
      if (waits.get(path) === wait) waits.delete(path);
      if (granted) changed();
    });
  }
}

function request(path, options) {
  return new Promise((answer) => {
    const hold = (lock) => {
      answer(Boolean(lock));
      if (lock) return new Promise((done) => releases.set(path, (release = done)));
    };
    let release;
    locks.request(`write ${SITE}${path}`, options, hold).catch(() => {
      answer(false);
      if (!release || releases.get(path) !== release) return;
      releases.delete(path); // stolen
      changed();
    });
  });
}
