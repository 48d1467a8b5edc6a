/** Joins a page's title and text to its autosave. */
import type { AnyExtension, Editor } from "@tiptap/core";
import { Selection } from "@tiptap/pm/state";
import { one } from "../lib/dom";
import type { Item } from "../lib/menu";
import type { Stored } from "../pages/drafts";
import { survey } from "../reading";
import { createEditor } from ".";
import { patchTo } from "./patch";
import { type Host, Saver } from "./saver";
import { toEditor, toStored } from "./stored";

const UNTITLED = "Untitled";
const LONGEST_TITLE = 2000;
const SURVEY_MS = 500;

interface Setup extends Pick<Host, "refused"> {
  url: string;
  stored: Stored;
  extensions?: AnyExtension[];
  /** More entries for the slash menu. */
  insertable?: Item[];
  retitled?(title: string): void;
}

export function startEditing({ url, stored, extensions, insertable, refused, retitled }: Setup): { editor: Editor; saver: Saver } {
  const title = one("#title")!;
  const editor = createEditor(one("#editor")!, stored.content, extensions, insertable);
  const typedTitle = () => title.textContent!.trim() || UNTITLED;
  const announceTitle = () => {
    document.title = `${typedTitle()} · Scrivenry`;
    retitled?.(typedTitle());
  };
  const showTitle = (text: string) => (title.textContent = text === UNTITLED ? "" : text);

  showTitle(stored.title);
  const saver = new Saver(url, stored.revision, {
    read: () => ({ title: typedTitle(), content: toStored(editor.state.doc) }),
    show(text) {
      if (editor.view.composing) return false;
      patchTo(editor.view, toEditor(editor.schema, text.content));
      if (text.title !== typedTitle()) showTitle(text.title);
      announceTitle();
      return true;
    },
    refused,
  });
  editor.on("update", () => saver.changed());
  let surveying = 0;
  editor.on("transaction", ({ transaction }) => {
    if (transaction.docChanged) surveying ||= setTimeout(() => ((surveying = 0), survey()), SURVEY_MS);
  });
  survey();
  document.addEventListener("refreshed", () => (announceTitle(), saver.pull()));

  makeEditable(title, editor, () => {
    announceTitle();
    saver.changed();
  });
  if (!title.textContent && editor.isEmpty) title.focus();
  return { editor, saver };
}

function makeEditable(title: HTMLElement, { view }: Editor, changed: () => void): void {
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
    if (event.key !== "ArrowUp" || event.defaultPrevented || event.shiftKey || !selection.eq(Selection.atStart(doc))) return;
    event.preventDefault();
    caretToEnd();
  });
}
