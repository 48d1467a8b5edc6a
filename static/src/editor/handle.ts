/** The handle beside a block: drag it to move the block, or click it for a menu. */
import type { ReferenceElement } from "@floating-ui/dom";
import type { Editor } from "@tiptap/core";
import { NodeSelection, Selection, TextSelection } from "@tiptap/pm/state";
import type { ResolvedPos } from "@tiptap/pm/model";
import { h, iconButton } from "../lib/dom";
import { DIVIDER, openMenu } from "../lib/menu";
import { tableItems, turnIntoItems } from "./blocks";

const ITEMS = ["listItem", "taskItem"];

/** Where the innermost list item around a position starts, or else its top-level block. */
function blockStart($pos: ResolvedPos): number {
  for (let depth = $pos.depth; depth > 0; depth--) {
    if (depth === 1 || ITEMS.includes($pos.node(depth).type.name)) return $pos.before(depth);
  }
  return $pos.pos;
}

export const blockAtCaret = (editor: Editor) => blockStart(editor.state.selection.$from);

export function moveBlock({ state, view }: Editor, start: number, direction: -1 | 1): boolean {
  const node = state.doc.nodeAt(start);
  if (!node) return false;
  const end = start + node.nodeSize;
  const neighbour = direction < 0 ? state.doc.resolve(start).nodeBefore : state.doc.resolve(end).nodeAfter;
  if (!neighbour) return true;
  // Moving the neighbour instead keeps the caret where it is in the block.
  const { tr } = state;
  if (direction < 0) tr.insert(end, neighbour).delete(start - neighbour.nodeSize, start);
  else tr.delete(end, end + neighbour.nodeSize).insert(start, neighbour);
  view.dispatch(tr.scrollIntoView());
  view.focus();
  return true;
}

export function openBlockMenu(editor: Editor, start: number, anchor: ReferenceElement): void {
  const { state, view } = editor;
  const node = state.doc.nodeAt(start);
  if (!node) return;
  const end = start + node.nodeSize;
  if (state.selection.from < start || state.selection.to > end) view.dispatch(state.tr.setSelection(Selection.near(state.doc.resolve(start))));
  const here = () => blockAtCaret(editor); // Someone else's save may shift the block while the menu is open.
  const isTable = node.type.name === "table";
  openMenu(anchor, [
    !node.isAtom && !isTable && { label: "Turn into…", icon: "repeat-2", run: () => openMenu(anchor, turnIntoItems(editor)) },
    isTable && { label: "Table…", icon: "table", run: () => openMenu(anchor, tableItems(editor)) },
    { label: "Duplicate", icon: "copy", run: () => editor.chain().focus().command(({ tr }) => !!tr.insert(here(), tr.doc.nodeAt(here())!)).run() },
    { label: "Move up", icon: "arrow-up", run: () => moveBlock(editor, here(), -1) },
    { label: "Move down", icon: "arrow-down", run: () => moveBlock(editor, here(), 1) },
    DIVIDER,
    {
      label: "Delete",
      icon: "trash-2",
      danger: true,
      run: () => editor.chain().focus().command(({ tr }) => !!tr.deleteRange(here(), here() + tr.doc.nodeAt(here())!.nodeSize)).run(),
    },
  ]);
}

export function addHandle(editor: Editor): void {
  const { view } = editor;
  const frame = view.dom.parentElement!;
  let start = 0;

  const addBelow = () => {
    const { tr, schema } = view.state;
    const node = tr.doc.nodeAt(start)!;
    const blank = node.type.name === "paragraph" && !node.childCount;
    const at = blank ? start : start + node.nodeSize;
    if (!blank) tr.insert(at, (ITEMS.includes(node.type.name) ? node.type : schema.nodes.paragraph).createAndFill()!);
    view.focus();
    view.dispatch(tr.setSelection(TextSelection.near(tr.doc.resolve(at))).insertText("/"));
  };
  const add = iconButton({ label: "Add a block below", icon: "plus", run: addBelow });
  const grip = iconButton({ label: "Drag to move, or click for a menu", icon: "grip-vertical", run: () => openBlockMenu(editor, start, grip) });
  for (const button of [add, grip]) button.classList.add("small");
  grip.draggable = true;
  const handle = h("div", { class: "block-handle", hidden: true }, add, grip);
  frame.append(handle);

  frame.parentElement!.addEventListener("mousemove", ({ clientX, clientY, buttons, target }) => {
    if (buttons || grip.ariaExpanded === "true" || handle.contains(target as Node)) return;
    const box = view.dom.getBoundingClientRect();
    // The right edge is inside the deepest list item on this line, wherever the pointer is.
    const found = clientY >= box.top && clientY <= box.bottom && view.posAtCoords({ left: Math.max(clientX, box.right - 8), top: clientY });
    if (!found || found.inside < 0) return;
    const $inside = view.state.doc.resolve(found.inside);
    const inside = $inside.nodeAfter!;
    if (ITEMS.includes(inside.firstChild?.type.name ?? "")) return; // The gap between two items.
    start = ITEMS.includes(inside.type.name) ? found.inside : blockStart($inside);
    const element = view.nodeDOM(start) as HTMLElement;
    const [block, origin] = [element.getBoundingClientRect(), frame.getBoundingClientRect()];
    const left = element.matches("li") ? element.parentElement!.getBoundingClientRect().left : block.left;
    const line = parseFloat(getComputedStyle(element).lineHeight) || 24;
    Object.assign(handle.style, { top: `${block.top - origin.top + (line - 24) / 2}px`, left: `${left - origin.left}px` });
    handle.hidden = false;
  });
  editor.on("transaction", ({ transaction }) => transaction.docChanged && grip.ariaExpanded !== "true" && (handle.hidden = true));

  grip.addEventListener("dragstart", ({ dataTransfer }) => {
    const selection = NodeSelection.create(view.state.doc, start);
    view.dispatch(view.state.tr.setSelection(selection));
    dataTransfer!.setData("text/plain", selection.node.textContent);
    dataTransfer!.effectAllowed = "copyMove";
    dataTransfer!.setDragImage(view.nodeDOM(start) as HTMLElement, 0, 0);
    view.dragging = { slice: selection.content(), move: true };
  });
  grip.addEventListener("dragend", () => (view.dragging = null));
}
