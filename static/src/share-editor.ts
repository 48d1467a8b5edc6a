/** Loaded on a shared page that its visitors may edit. They save whole texts, which the server merges. */
import { createEditor } from "./editor";
import { textPaste } from "./editor/paste";
import { patchTo } from "./editor/patch";
import { Saver } from "./editor/saver";
import { toEditor, toStored } from "./editor/stored";
import { makeTitleEditable, showTitle, typedTitle, UNTITLED } from "./editor/title";
import { UndoRedo } from "@tiptap/extensions";
import { embedded } from "./lib/api";
import { one } from "./lib/dom";
import { toast } from "./lib/toast";
import type { Stored } from "./pages/drafts";

const POLL_MS = 5000; // Visitors get no stream: anyone could hold any number of them open.

const { url, ...stored } = embedded<Stored & { url: string }>("page-data");
const editor = createEditor(one("#editor")!, stored.content, [UndoRedo, textPaste(async () => `${url}/paste`)]);
let warning: HTMLElement | undefined;

function announceTitle(): void {
  document.title = `${typedTitle()} · Scrivenry`;
  one("[data-page-title]")!.textContent = typedTitle();
}

showTitle(stored.title === UNTITLED ? "" : stored.title);
const saver = new Saver(url, stored.revision, {
  read: () => ({ title: typedTitle(), content: toStored(editor.state.doc) }),
  show(text) {
    if (editor.view.composing) return false;
    patchTo(editor.view, toEditor(editor.schema, text.content));
    if (text.title !== typedTitle()) showTitle(text.title === UNTITLED ? "" : text.title);
    announceTitle();
    return true;
  },
  refused: ({ message }) => (warning ??= toast(`${message}. Copy your text if you want to keep it.`, {}, { stays: true })),
});
editor.on("update", () => saver.changed());
makeTitleEditable(editor, () => (announceTitle(), saver.changed()));
setInterval(() => document.hidden || saver.pull(), POLL_MS);
