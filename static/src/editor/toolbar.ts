/** The bar that floats over a selection, a link or a table. */
import type { ReferenceElement } from "@floating-ui/dom";
import { type Editor, isTextSelection } from "@tiptap/core";
import { h, icon, iconButton } from "../lib/dom";
import { around, float } from "../lib/floating";
import { openMenu } from "../lib/menu";
import { hasBlocksSelected } from "./block-selection";
import { aroundSelection, editLink, safeUrl } from "./links";
import { chosenBlocks } from "./structure";
import { showState, TABLE_TOOL, TEXT_TOOLS, type Tool, useTool } from "./tools";

/** Room for the page's top bar, and for this bar under it. */
const HEADROOM = 96;

function toolButton(editor: Editor, tool: Tool): HTMLElement {
  const run = () => useTool(editor, tool, (entries) => openMenu(button, entries));
  const button: HTMLButtonElement = tool.worded ? h("button", { class: "button quiet", onclick: run }, tool.label, icon("chevron-down")) : iconButton({ ...tool, run });
  if (tool.menu) button.ariaHasPopup = "menu";
  showState(editor, tool, button);
  return button;
}

/** The upper edge of as much of a table as is on the screen. */
const shownEdge = (table: Element) =>
  around(() => {
    const { left, top, bottom, width } = table.getBoundingClientRect();
    return new DOMRect(left, Math.min(Math.max(top, HEADROOM), bottom), width, 0);
  }, table);

function linkTools(editor: Editor): HTMLElement[] {
  const { href } = editor.getAttributes("link");
  return [
    h("a", { class: "label", href: safeUrl(href) || null, target: "_blank", rel: "noopener noreferrer" }, String(href)),
    iconButton({ label: "Edit the link", icon: "pencil", run: () => editLink(editor) }),
    iconButton({ label: "Remove the link", icon: "unlink", run: () => editor.chain().focus().unsetLink().run() }),
  ];
}

export function addToolbar(editor: Editor): void {
  const bar = h("div", { class: "floating toolbar", role: "toolbar", "aria-label": "Formatting", hidden: true });
  bar.addEventListener("mousedown", (event) => event.preventDefault());
  editor.view.dom.after(bar);
  let stop = () => {};
  let selecting = false;

  const show = (tools: HTMLElement[], anchor: ReferenceElement, placement: "top" | "top-end" = "top") => {
    bar.replaceChildren(...tools);
    bar.hidden = false;
    stop = float(bar, anchor, placement);
  };
  const update = () => {
    if (bar.contains(document.activeElement) || bar.querySelector('[aria-expanded="true"]')) return;
    stop();
    bar.hidden = true;
    if (selecting || editor.isDestroyed || !editor.view.hasFocus() || editor.isActive("codeBlock")) return;
    const { selection } = editor.state;
    const { node } = editor.view.domAtPos(selection.from);
    const table = (node instanceof Element ? node : node.parentElement)?.closest(".tableWrapper");
    const wordsChosen = !selection.empty && (isTextSelection(selection) || selection.$from.depth + selection.$to.depth === 0 && !("node" in selection));
    const isOffered = hasBlocksSelected(editor.state) ? chosenBlocks(selection).length > 1 : wordsChosen;
    if (isOffered) show(TEXT_TOOLS.map((tool) => toolButton(editor, tool)), aroundSelection(editor));
    else if (hasBlocksSelected(editor.state)) return;
    else if (editor.isActive("link")) show(linkTools(editor), aroundSelection(editor));
    else if (table) show([toolButton(editor, TABLE_TOOL)], shownEdge(table), "top-end");
  };
  const soon = () => requestAnimationFrame(update);
  editor.on("transaction", soon);
  editor.view.dom.addEventListener("mousedown", () => (selecting = true));
  for (const event of ["mouseup", "dragend"]) {
    document.addEventListener(event, () => {
      if (selecting) soon();
      selecting = false;
    });
  }
}
