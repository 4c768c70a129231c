// A notebook that a link opens looks for the section too early, before it is on the screen.

const pause = () => new Promise((done) => setTimeout(done, 500));

export function followLinksToSections({ commands, shell }) {
  commands.commandExecuted.connect(async (_, { id, args, result }) => {
    if (id !== "rendermime:handle-local-link" || !args.id) return;
    await result;
    const panel = [...shell.widgets("main")].find((widget) => widget.context?.path === args.path);
    await panel?.context.ready;
    while (panel?.isVisible && !panel.content.node.offsetHeight) await pause();
    await pause();
    panel?.setFragment(args.id);
  });
}
