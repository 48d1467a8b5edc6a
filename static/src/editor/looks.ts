/** The menus of colour, of alignment, and of the marks that have no button of their own. */
import type { Editor } from "@tiptap/core";
import { DIVIDER, type Entry, type Item } from "../lib/menu";
import { addFootnote } from "./nodes/footnotes";
import { insertAndEdit } from "./nodes/inline";
import { COLORS } from "./nodes/marks";

const nameOf = (color: string) => (color === "gray" ? "Grey" : color[0].toUpperCase() + color.slice(1));

export function colorItems(editor: Editor): Entry[] {
  const item = (mark: string, color: string, label: string): Item => ({
    label,
    swatch: { tag: mark === "highlight" ? "mark" : "span", color },
    run: () => editor.chain().focus().setMark(mark, { color }).run(),
  });
  const clear = () => editor.chain().focus().unsetMark("textColor").unsetMark("highlight").run();
  return [
    { label: "No colour", icon: "eraser", run: clear },
    ...COLORS.map((color) => item("textColor", color, nameOf(color))),
    DIVIDER,
    ...COLORS.map((color) => item("highlight", color, `${nameOf(color)} background`)),
  ];
}

export function alignmentItems(editor: Editor): Item[] {
  const align = (textAlign: string | null) => () =>
    editor
      .chain()
      .focus()
      .updateAttributes("paragraph", { textAlign })
      .updateAttributes("heading", { textAlign })
      .run();
  return [
    { label: "Align at the start", icon: "text-align-start", keywords: "left", run: align(null) },
    { label: "Centre", icon: "text-align-center", keywords: "align center", run: align("center") },
    { label: "Align right", icon: "text-align-end", run: align("right") },
    { label: "Justify", icon: "text-align-justify", keywords: "align", run: align("justify") },
  ];
}

export function inlineItems(editor: Editor): Item[] {
  function formula(): void {
    const { doc, selection } = editor.state;
    insertAndEdit(editor, "mathInline", { expression: doc.textBetween(selection.from, selection.to, " ") });
  }
  const footnote = () => editor.chain().focus().command(addFootnote).run();
  return [
    {
      label: "Formula in the line",
      icon: "radical",
      hint: "$x$",
      keywords: "inline maths equation",
      run: formula,
    },
    { label: "Footnote", icon: "asterisk", hint: "[^]", keywords: "note reference", run: footnote },
  ];
}

export function moreItems(editor: Editor): Entry[] {
  const toggle = (mark: string) => () => editor.chain().focus().toggleMark(mark).run();
  const privacy = editor.isActive("privateNote") ? "Not a private note" : "Private note";
  return [
    { label: privacy, icon: "eye-off", hint: "%%", run: toggle("privateNote") },
    { label: "Superscript", icon: "superscript", run: toggle("superscript") },
    { label: "Subscript", icon: "subscript", run: toggle("subscript") },
    ...inlineItems(editor),
    DIVIDER,
    ...alignmentItems(editor),
  ];
}
