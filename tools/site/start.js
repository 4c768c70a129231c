// Joins the course's scripts to JupyterLite, before it opens its first file.

import { showBar } from "./bar.js";
import { watchEditors } from "./editors.js";
import { followLinksToSections } from "./links.js";
import { announceCopies } from "./notices.js";
import { guardOverwrites } from "./overwrites.js";
import { fitPhones } from "./phone.js";
import { saveBeforeCellsRun } from "./running.js";
import { useDrive } from "./storage.js";

// JupyterLite sets this just before it starts the application.
Object.defineProperty(window, "jupyterapp", {
  configurable: true,
  set(app) {
    Object.defineProperty(window, "jupyterapp", { value: app });
    const drive = app.serviceManager.contents.defaultDrive;
    useDrive(drive);
    guardOverwrites(drive);
    watchEditors(app);
    saveBeforeCellsRun(app);
    announceCopies(app);
    followLinksToSections(app);
    fitPhones(app);
  },
});
showBar();
