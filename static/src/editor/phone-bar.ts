/** The bar above a phone's keyboard. Nothing in it takes the focus, as the keyboard would close. */
import type { Editor } from "@tiptap/core";
import { h, iconButton } from "../lib/dom";
import { popover } from "../lib/floating";
import { DIVIDER, type Entry, type Item } from "../lib/menu";
import { Options } from "../lib/options";
import { attempt } from "../lib/toast";
import { indent, outdent } from "./arranging";
import { addBelow, blockMenu } from "./block-menu";
import { isOwn } from "./handle";
import { safeUrl } from "./links";
import { chosenBlocks } from "./structure";
import { showState, TABLE_TOOL, TEXT_TOOLS, type Tool, useTool } from "./tools";

/** Between the caret's line and the bar. */
const CLEARANCE = 12;

const linkAtCaret = (editor: Editor) => safeUrl(editor.getAttributes("link").href);

function insertBlock(editor: Editor): void {
  const last = chosenBlocks(editor.state.selection).at(-1);
  if (last) addBelow(editor, last);
  else editor.commands.insertContent("/");
}

const TOOLS: Tool[] = [
  { label: "Insert a block", icon: "plus", run: insertBlock },
  { label: "Block menu", icon: "grip-vertical", menu: blockMenu },
  {
    label: "Undo",
    icon: "undo-2",
    run: (editor) => editor.commands.undo(),
    enabled: (editor) => editor.can().undo(),
  },
  TABLE_TOOL,
  {
    label: "Open the link",
    icon: "external-link",
    run: (editor) => open(linkAtCaret(editor), "_blank", "noopener"),
    shown: (editor) => Boolean(linkAtCaret(editor)),
  },
  {
    label: "Outdent",
    icon: "list-indent-decrease",
    run: (editor) => editor.commands.command(outdent),
    enabled: (editor) => editor.can().command(outdent),
  },
  {
    label: "Indent",
    icon: "list-indent-increase",
    run: (editor) => editor.commands.command(indent),
    enabled: (editor) => editor.can().command(indent),
  },
  ...TEXT_TOOLS,
  {
    label: "Redo",
    icon: "redo-2",
    run: (editor) => editor.commands.redo(),
    enabled: (editor) => editor.can().redo(),
  },
];

export function addPhoneBar(editor: Editor): void {
  const { view } = editor;
  const viewport = visualViewport as VisualViewport;
  const bar = h("div", { class: "phone-bar", role: "toolbar", "aria-label": "Formatting", hidden: true });
  let closeMenu = () => {};

  const show = (entries: Entry[]) => {
    const options = new Options(h("div"), (item) => {
      closeMenu();
      void attempt(item.run);
    });
    options.show(entries.filter((entry): entry is Item => Boolean(entry) && entry !== DIVIDER));
    closeMenu = popover(h("div", { class: "phone-menu" }, options.element), bar, "top-start");
  };
  const buttons = TOOLS.map((tool) => iconButton({ ...tool, run: () => useTool(editor, tool, show) }));
  bar.append(...buttons);
  bar.addEventListener("mousedown", (event) => event.preventDefault());
  view.dom.after(bar);

  // Safari keeps the window's height, and shows the keyboard over its lower part.
  const place = () => {
    bar.style.top = `${viewport.offsetTop + viewport.height}px`;
  };
  const uncoverCaret = () => {
    if (bar.hidden || view.isDestroyed) return;
    const { bottom } = view.coordsAtPos(view.state.selection.head);
    const covered = bottom + CLEARANCE - bar.getBoundingClientRect().top;
    if (covered > 0) (view.dom.closest(".row-scroll") ?? window).scrollBy(0, covered);
  };
  const update = () => {
    bar.hidden =
      view.isDestroyed || !editor.isEditable || !(view.hasFocus() || bar.contains(document.activeElement));
    if (bar.hidden) return closeMenu();
    place();
    for (const [index, tool] of TOOLS.entries()) showState(editor, tool, buttons[index]);
  };

  editor.on("transaction", ({ transaction }) =>
    requestAnimationFrame(() => {
      update();
      const movedCaret = transaction.docChanged || transaction.selectionSet;
      if (movedCaret && isOwn(transaction)) uncoverCaret();
    }),
  );
  editor.on("focus", () => requestAnimationFrame(uncoverCaret));
  view.dom.addEventListener("beforeinput", () => closeMenu());
  bar.addEventListener("focusout", () => requestAnimationFrame(update));
  viewport.addEventListener("scroll", place);
  // The address bar also changes the height, by a little, while a reader scrolls away from the caret.
  let height = viewport.height;
  viewport.addEventListener("resize", () => {
    place();
    if (height - viewport.height > 100) uncoverCaret();
    height = viewport.height;
  });
  update();
}
