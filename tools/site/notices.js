// Tell the student, in every tab, where a copy of their work went.

import { listen, tell } from "./tabs.js";

const REASONS = {
  replaced: "Your earlier version is kept as",
  deleted: "What you deleted is kept as",
  conflict: "This file was changed in two places. The other version is kept as",
  unsaved: "Changes that were not saved are kept as",
};
let commands;

export function announceCopies(app) {
  commands = app.commands;
  listen("kept", show);
}

export function notify(reason, path) {
  show({ reason, path });
  tell("kept", { reason, path });
}

// Not a dialog: it takes no focus, so no key that was meant for a cell can answer it.
function show({ reason, path }) {
  const open = { label: "Open it", commandId: "docmanager:open", args: { path } };
  commands.execute("apputils:notify", {
    message: `${REASONS[reason]} ${path}`,
    type: "info",
    options: { autoClose: false, actions: [open] },
  });
}
