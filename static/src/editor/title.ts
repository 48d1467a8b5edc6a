/** The page's title, edited above its text. */
import type { Editor } from "@tiptap/core";
import { Selection } from "@tiptap/pm/state";
import { one } from "../lib/dom";

export const UNTITLED = "Untitled";
const LONGEST_TITLE = 2000;

export const titleElement = one("#title")!;
export const typedTitle = () => titleElement.textContent!.trim() || UNTITLED;

/** Keeps the caret the same distance from the end, if it is there. */
export function showTitle(text: string): void {
  const [selection, old] = [getSelection()!, titleElement.textContent!];
  if (text === old) return;
  const fromEnd = document.activeElement === titleElement ? old.length - selection.focusOffset : null;
  titleElement.textContent = text;
  if (fromEnd !== null && text) selection.collapse(titleElement.firstChild, Math.max(0, text.length - fromEnd));
}

export function makeTitleEditable({ view, isEmpty }: Editor, changed: () => void): void {
  const title = titleElement;
  const caretToEnd = () => {
    title.focus();
    getSelection()!.selectAllChildren(title);
    getSelection()!.collapseToEnd();
  };
  title.contentEditable = "plaintext-only";
  title.ariaLabel = "Page title";
  title.addEventListener("input", () => {
    const text = title.textContent!;
    if (!text.trim()) title.textContent = "";
    if (text.length > LONGEST_TITLE) {
      // A long paste into the title was meant for the text, and goes there.
      title.textContent = text.slice(0, LONGEST_TITLE);
      view.dispatch(view.state.tr.insert(0, view.state.schema.node("paragraph", null, view.state.schema.text(text.slice(LONGEST_TITLE)))));
      caretToEnd();
    }
    changed();
  });
  title.addEventListener("keydown", (event) => {
    if (event.isComposing || (event.key !== "Enter" && event.key !== "ArrowDown")) return;
    event.preventDefault();
    view.dispatch(view.state.tr.setSelection(Selection.atStart(view.state.doc)));
    view.focus();
  });
  view.dom.addEventListener("keydown", (event) => {
    const { selection, doc } = view.state;
    if (event.key !== "ArrowUp" || event.target !== view.dom || event.defaultPrevented || event.shiftKey || !selection.eq(Selection.atStart(doc))) return;
    event.preventDefault();
    caretToEnd();
  });
  if (!title.textContent && isEmpty) title.focus();
}
