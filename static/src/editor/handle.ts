/** The handle beside a block: drag it to move the block, or click it for a menu. */
import type { ReferenceElement } from "@floating-ui/dom";
import type { Editor } from "@tiptap/core";
import type { Transaction } from "@tiptap/pm/state";
import { h, iconButton } from "../lib/dom";
import { type Entry, openMenu } from "../lib/menu";
import { addBelow, blockMenu } from "./block-menu";
import { BlockSelection } from "./block-selection";
import { dragBlocks, selectFromMargin } from "./dragging";
import { blockAt, boxOf, elementOf, type Point } from "./pointing";
import { type Block, chosenBlocks, hasLeadingLine, isTable } from "./structure";

/** False for what arrives from someone else, through Yjs or in a merged text. */
export const isOwn = (tr: Transaction) => !tr.getMeta("y-sync$") && tr.getMeta("addToHistory") !== false;

export function openBlockMenu(editor: Editor, anchor: ReferenceElement): void {
  const show = (entries: Entry[]) => {
    if (entries.length) openMenu(anchor, entries);
  };
  show(blockMenu(editor, show));
}

export function addHandle(editor: Editor): void {
  const { view } = editor;
  const frame = view.dom.parentElement!;
  const page = frame.closest<HTMLElement>(".page")!;
  let block: Block;
  let pointer: Point;
  let dragging = false;

  /** The handle of one of several selected blocks acts on them all. */
  const select = () => {
    const { doc, selection, tr } = view.state;
    const chosen = chosenBlocks(selection);
    const isChosen = chosen.some(({ from, to }) => from <= block.from && block.to <= to);
    if (isChosen && chosen.length > 1) return;
    if (isChosen && isTable(chosen[0].node)) return; // Its menu needs the caret's cell.
    view.dispatch(tr.setSelection(BlockSelection.over(doc, block)));
  };
  const openOwnMenu = () => {
    select();
    view.focus();
    openBlockMenu(editor, grip);
  };
  const add = iconButton({ label: "Add a block below", icon: "plus", run: () => addBelow(editor, block) });
  const grip = iconButton({ label: "Drag to move, or click for a menu", icon: "grip-vertical", run: openOwnMenu });
  for (const button of [add, grip]) button.classList.add("small");
  grip.draggable = true;
  const handle = h("div", { class: "block-handle", hidden: true }, add, grip);
  frame.append(handle);

  const follow = () => {
    const found = editor.isEditable && blockAt(view, pointer);
    handle.hidden = !found;
    if (!found) return;
    block = found;
    const first = elementOf(view, { from: block.from + Number(hasLeadingLine(block.node)) });
    const origin = frame.getBoundingClientRect();
    const line = parseFloat(getComputedStyle(first).lineHeight) || 24;
    const top = first.getBoundingClientRect().top - origin.top + (line - 24) / 2;
    Object.assign(handle.style, { top: `${top}px`, left: `${boxOf(view, block).left - origin.left}px` });
  };
  const isInUse = () => dragging || grip.ariaExpanded === "true";
  page.addEventListener("mousemove", (event) => {
    if (event.buttons || isInUse() || (event.target as Element).closest(".block-handle, .floating")) return;
    const { top, bottom } = view.dom.getBoundingClientRect();
    if (event.clientY < top || event.clientY > bottom) return;
    pointer = event;
    follow();
  });
  page.addEventListener("mousedown", (event) => selectFromMargin(view, event));
  editor.on("transaction", ({ transaction }) => {
    if (!transaction.docChanged || handle.hidden) return;
    if (isOwn(transaction)) handle.hidden = true;
    else follow();
  });

  grip.addEventListener("dragstart", (event) => {
    dragging = true;
    select();
    dragBlocks(view, event);
  });
  grip.addEventListener("dragend", () => (dragging = false));
}
