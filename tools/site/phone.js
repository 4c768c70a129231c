// A phone has room for the list of files or for a notebook, but not for both. See also phone.css.

const phone = matchMedia("(max-width: 700px), (max-height: 500px)");
// JupyterLite ends the opening of a link by showing the file in the list.
const OPENERS = ["docmanager:open", "docmanager:show-in-file-browser"];

export function fitPhones({ commands, shell, restored }) {
  const makeRoom = () => {
    if (phone.matches && shell.currentWidget?.context) shell.collapseLeft();
  };
  const fit = () => {
    makeRoom();
    // A course needs nothing on the right, where the tabs alone take a tenth of the width.
    if (shell.isSideTabBarVisible("right") === phone.matches) shell.toggleSideTabBarVisibility("right");
  };
  restored.then(fit);
  phone.addEventListener("change", fit);
  shell.currentChanged.connect(makeRoom);
  commands.commandExecuted.connect((_, { id, result }) => {
    if (OPENERS.includes(id)) result.then(makeRoom, () => {});
  });

  // One tap opens a file or a folder. A double tap is hard to guess, and zooms on some phones.
  document.addEventListener("click", ({ target, pointerType }) => {
    const item = target.closest?.(".jp-DirListing-item");
    if (!item || !phone.matches || pointerType === "mouse" || target.matches("input")) return;
    item.dispatchEvent(new MouseEvent("dblclick", { bubbles: true, ...centreOf(item) }));
  });
  // Opening a file that is already the current one changes nothing that JupyterLab reports.
  const isFile = (target) => target.closest?.('.jp-DirListing-item[data-isdir="false"]');
  document.addEventListener("dblclick", ({ target }) => isFile(target) && makeRoom(), true);
}

function centreOf(node) {
  const { x, y, width, height } = node.getBoundingClientRect();
  return { clientX: x + width / 2, clientY: y + height / 2 };
}
