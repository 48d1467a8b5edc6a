import { type AnyExtension, Editor, Extension, getSchema, type JSONContent } from "@tiptap/core";
import { type Item, matching } from "../lib/menu";
import { survey } from "../reading";
import { aids } from "./aids";
import { Anchors } from "./anchors";
import { indent, move, outdent } from "./arranging";
import { BlockSelecting } from "./block-selection";
import { insertItems } from "./blocks";
import { addHandle, openBlockMenu } from "./handle";
import { aroundSelection, editLink } from "./links";
import { HtmlPaste } from "./paste-html";
import { addPhoneBar } from "./phone-bar";
import { PrivateNotes } from "./private-notes";
import { schemaExtensions } from "./schema";
import { toEditor } from "./stored";
import { suggest } from "./suggest";
import { addToolbar } from "./toolbar";
import { Typing, withOwnRules } from "./typing";

const SURVEY_MS = 500;

const Shortcuts = Extension.create({
  name: "shortcuts",
  addKeyboardShortcuts: () => ({
    "Mod-Shift-ArrowUp": ({ editor }) => editor.commands.command(move(-1)),
    "Mod-Shift-ArrowDown": ({ editor }) => editor.commands.command(move(1)),
    Tab: ({ editor }) => editor.commands.command(indent),
    "Shift-Tab": ({ editor }) => editor.commands.command(outdent),
    "Mod-/": ({ editor }) => {
      openBlockMenu(editor, aroundSelection(editor));
      return true;
    },
    "Mod-k": ({ editor }) => {
      if (editor.state.selection.empty) return false; // Then it opens the palette.
      editLink(editor);
      return true;
    },
  }),
});

/** Puts an editor in place of the server's HTML inside `frame`. A shared document brings its own content. */
export function createEditor(frame: HTMLElement, content: JSONContent | null, more: AnyExtension[] = [], insertable: (editor: Editor) => Item[] = () => []): Editor {
  const slashMenu = suggest("slashMenu", "/", (editor, query) => matching([...insertItems(editor), ...insertable(editor)], query), { allowSpaces: true });
  const extensions = [...schemaExtensions, Shortcuts, Typing, BlockSelecting, Anchors, PrivateNotes, HtmlPaste, slashMenu, ...aids, ...more];
  const placeholder = frame.firstElementChild!;
  const editor = new Editor({
    element: frame,
    extensions,
    content: content && toEditor(getSchema(extensions), content).toJSON(),
    enableInputRules: withOwnRules(extensions),
    enablePasteRules: ["link"],
    editorProps: {
      attributes: { class: "prose", role: "textbox", "aria-label": "Page text", "aria-multiline": "true" },
      scrollMargin: { top: 72, bottom: 96, left: 0, right: 0 },
      scrollThreshold: { top: 56, bottom: 64, left: 0, right: 0 },
    },
  });
  placeholder.remove();
  if (matchMedia("(hover: none)").matches) addPhoneBar(editor);
  else addToolbar(editor);
  addHandle(editor);
  let surveying = 0;
  editor.on("transaction", ({ transaction }) => {
    if (transaction.docChanged) surveying ||= setTimeout(() => ((surveying = 0), survey()), SURVEY_MS);
  });
  survey();
  frame.addEventListener("mousedown", (event) => {
    if (event.target !== frame) return;
    event.preventDefault();
    writeAtEnd(editor);
  });
  return editor;
}

function writeAtEnd(editor: Editor): void {
  const { lastChild, content } = editor.state.doc;
  if (lastChild?.type.name !== "paragraph") editor.commands.insertContentAt(content.size, { type: "paragraph" });
  editor.commands.setTextSelection(editor.state.doc.content.size);
  editor.view.focus();
}
