/** The tools of the bar that floats over a selection, and of the bar above a phone's keyboard. */
import type { Editor } from "@tiptap/core";
import { isInTable } from "@tiptap/pm/tables";
import { one } from "../lib/dom";
import type { Entry } from "../lib/menu";
import type { ShowMenu } from "./block-menu";
import { turnIntoItems } from "./blocks";
import { editLink } from "./links";
import { colorItems, moreItems } from "./looks";
import { tableItems } from "./tables";

export interface Tool {
  label: string;
  icon: string;
  /** On a wide screen, its label is written out in place of the icon. */
  worded?: boolean;
  /** It has either `run` or `menu`. */
  run?(editor: Editor): unknown;
  menu?(editor: Editor, show: ShowMenu): Entry[];
  pressed?(editor: Editor): boolean;
  enabled?(editor: Editor): boolean;
  shown?(editor: Editor): boolean;
}

const markTool = (mark: string, look: Pick<Tool, "label" | "icon">): Tool => ({
  ...look,
  run: (editor) => editor.chain().focus().toggleMark(mark).run(),
  pressed: (editor) => editor.isActive(mark),
  enabled: (editor) => !editor.isActive("codeBlock"),
});

const hasSelection = (editor: Editor) => !editor.state.selection.empty;

/** Both bars show these, in this order. */
export const TEXT_TOOLS: Tool[] = [
  { label: "Turn into", icon: "repeat-2", worded: true, menu: (editor) => turnIntoItems(editor) },
  markTool("bold", { label: "Bold", icon: "bold" }),
  markTool("italic", { label: "Italic", icon: "italic" }),
  markTool("underline", { label: "Underline", icon: "underline" }),
  markTool("strike", { label: "Strikethrough", icon: "strikethrough" }),
  markTool("code", { label: "Code", icon: "code" }),
  markTool("highlight", { label: "Highlight", icon: "highlighter" }),
  { label: "Colour", icon: "baseline", menu: colorItems, enabled: (editor) => !editor.isActive("codeBlock") },
  {
    label: "Link",
    icon: "link",
    run: editLink,
    enabled: (editor) => hasSelection(editor) || editor.isActive("link"),
  },
  {
    label: "Comment",
    icon: "message-square-plus",
    run: () => document.dispatchEvent(new Event("comment-on-selection")),
    shown: ({ view }) => Boolean(one("#comments") && view.dom.closest("[data-quotable]")),
  },
  {
    label: "More formatting",
    icon: "ellipsis",
    menu: moreItems,
    enabled: (editor) => !editor.isActive("codeBlock"),
  },
];

export const TABLE_TOOL: Tool = {
  label: "Table",
  icon: "table",
  worded: true,
  menu: tableItems,
  shown: (editor) => isInTable(editor.state),
};

export function useTool(editor: Editor, tool: Tool, show: ShowMenu): void {
  if (tool.menu) show(tool.menu(editor, show));
  else tool.run?.(editor);
}

/** Makes a tool's button say what holds at the caret. */
export function showState(editor: Editor, tool: Tool, button: HTMLButtonElement): void {
  button.hidden = tool.shown?.(editor) === false;
  button.disabled = tool.enabled?.(editor) === false;
  if (tool.pressed) button.ariaPressed = String(tool.pressed(editor));
}
