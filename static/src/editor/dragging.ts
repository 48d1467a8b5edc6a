/** Dragging the selected blocks to a new place, and dragging from the margin to select some. */
import type { EditorView } from "@tiptap/pm/view";
import { h } from "../lib/dom";
import { copyTo, isAmong, moveTo } from "./arranging";
import { BlockSelection, endsOf, hasBlocksSelected, resumeWriting } from "./block-selection";
import { blockAt, elementOf, gapAt } from "./pointing";
import { chosenBlocks } from "./structure";

/** So far must the pointer go before a click becomes a drag. */
const SLACK = 4;
/** So near the window's edge, a drag scrolls. */
const EDGE = 64;

/** The editor would only take a drop on its own text, so this listens to the whole page, and first. */
export function dragBlocks(view: EditorView, { dataTransfer, target }: DragEvent): void {
  const page = view.dom.closest<HTMLElement>(".page");
  if (!dataTransfer || !target || !page) return;
  const blocks = chosenBlocks(view.state.selection);
  const { dom, text } = view.serializeForClipboard(view.state.selection.content());
  dataTransfer.setData("text/html", dom.innerHTML);
  dataTransfer.setData("text/plain", text);
  dataTransfer.effectAllowed = "copyMove";
  dataTransfer.setDragImage(elementOf(view, blocks[0]), 0, 0);

  const line = h("div", { class: "drop-line", hidden: true });
  const dragging = new AbortController();
  const options = { capture: true, signal: dragging.signal };
  const claim = (event: DragEvent) => {
    event.preventDefault();
    event.stopPropagation();
    const gap = gapAt(view, event);
    return gap && !isAmong(chosenBlocks(view.state.selection), gap.at) ? gap : undefined;
  };
  const show = (event: DragEvent) => {
    const box = claim(event)?.line;
    line.hidden = !box;
    if (box) line.style.cssText = `top: ${box.top}px; left: ${box.left}px; width: ${box.width}px`;
  };
  const hide = ({ relatedTarget }: DragEvent) => {
    if (!page.contains(relatedTarget as Node)) line.hidden = true;
  };
  const drop = (event: DragEvent) => {
    const gap = claim(event);
    const { tr } = view.state;
    const place = event.altKey || event.ctrlKey ? copyTo : moveTo;
    if (gap && place(tr, gap.at)) view.dispatch(tr);
  };
  const end = () => {
    dragging.abort();
    line.remove();
    view.focus();
  };
  document.body.append(line);
  page.addEventListener("dragenter", show, options);
  page.addEventListener("dragover", show, options);
  page.addEventListener("dragleave", hide, options);
  page.addEventListener("drop", drop, options);
  target.addEventListener("dragend", end, options);
}

export function selectFromMargin(view: EditorView, down: MouseEvent): void {
  const { top, bottom } = view.dom.getBoundingClientRect();
  const isMargin = (down.target as Element).contains(view.dom.closest(".column"));
  if (!isMargin || down.button || !view.editable || down.clientY < top || down.clientY > bottom) return;
  down.preventDefault();
  if (!down.shiftKey) resumeWriting(view);

  let hasBegun = down.shiftKey;
  const extend = (event: MouseEvent) => {
    if (!hasBegun && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < SLACK) return;
    const { state } = view;
    // Read from the selection each time, which follows others' changes.
    const goesOn = hasBegun && (down.shiftKey || hasBlocksSelected(state));
    const first = goesOn ? endsOf(state.selection)[0] : blockAt(view, down);
    const last = blockAt(view, event);
    if (!first || !last) return;
    hasBegun = true;
    const selection = BlockSelection.over(state.doc, first, last);
    if (!selection.eq(state.selection)) view.dispatch(state.tr.setSelection(selection));
    view.focus();
    scrollBy(0, Math.min(0, event.clientY - EDGE) + Math.max(0, event.clientY - innerHeight + EDGE));
  };
  if (down.shiftKey) extend(down);
  addEventListener("mousemove", extend);
  addEventListener("mouseup", () => removeEventListener("mousemove", extend), { once: true });
}
