/** The bar that floats over a selection, a link or a table. */
import type { ReferenceElement } from "@floating-ui/dom";
import { type Editor, isTextSelection } from "@tiptap/core";
import { h, icon, iconButton, one } from "../lib/dom";
import { float } from "../lib/floating";
import { type Item, openMenu } from "../lib/menu";
import { tableItems, turnIntoItems } from "./blocks";
import { aroundSelection, editLink, safeUrl } from "./links";

const MARKS = [
  { mark: "bold", label: "Bold", icon: "bold" },
  { mark: "italic", label: "Italic", icon: "italic" },
  { mark: "underline", label: "Underline", icon: "underline" },
  { mark: "strike", label: "Strikethrough", icon: "strikethrough" },
  { mark: "code", label: "Code", icon: "code" },
  { mark: "highlight", label: "Highlight", icon: "highlighter" },
];

function menuButton(label: string, items: () => Item[]): HTMLElement {
  const button: HTMLElement = h("button", { class: "button quiet", "aria-haspopup": "menu", onclick: () => openMenu(button, items()) }, label, icon("chevron-down"));
  return button;
}

function textTools(editor: Editor): HTMLElement[] {
  const marks = MARKS.map(({ mark, ...look }) => {
    const button = iconButton({ ...look, run: () => editor.chain().focus().toggleMark(mark).run() });
    button.ariaPressed = String(editor.isActive(mark));
    return button;
  });
  const comment = { label: "Comment", icon: "message-square-plus", run: () => document.dispatchEvent(new Event("comment-on-selection")) };
  const more = [{ label: "Link", icon: "link", run: () => editLink(editor) }, ...(one("#comments") ? [comment] : [])];
  return [menuButton("Turn into", () => turnIntoItems(editor)), ...marks, ...more.map(iconButton)];
}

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
    if (selecting || !editor.view.hasFocus() || editor.isActive("codeBlock")) return;
    const { selection } = editor.state;
    const { node } = editor.view.domAtPos(selection.from);
    const table = (node instanceof Element ? node : node.parentElement)?.closest(".tableWrapper");
    const wordsChosen = !selection.empty && (isTextSelection(selection) || selection.$from.depth + selection.$to.depth === 0 && !("node" in selection));
    if (wordsChosen) show(textTools(editor), aroundSelection(editor));
    else if (editor.isActive("link")) show(linkTools(editor), aroundSelection(editor));
    else if (table) show([menuButton("Table", () => tableItems(editor))], table, "top-end");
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
