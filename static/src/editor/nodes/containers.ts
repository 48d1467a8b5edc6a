/** Blocks that hold other blocks: callouts and toggles. */
import { type Editor, Node } from "@tiptap/core";
import type { Node as EditorNode } from "@tiptap/pm/model";
import { h, icon } from "../../lib/dom";
import { pickEmoji } from "../../lib/emoji";
import { openMenu } from "../../lib/menu";
import { asText, dataAttributes, typed } from "./attributes";

export const CALLOUT_KINDS = [
  { label: "Note", type: "note", emoji: "📝" },
  { label: "Information", type: "info", emoji: "ℹ️" },
  { label: "Tip", type: "tip", emoji: "💡" },
  { label: "Warning", type: "warning", emoji: "⚠️" },
  { label: "Danger", type: "danger", emoji: "🚨" },
];

export const Callout = Node.create({
  name: "callout",
  group: "block",
  content: "block+",
  defining: true,
  addAttributes: () => dataAttributes("emoji", "type", "folded"),
  parseHTML: () => [{ tag: 'div[data-type="callout"]' }],
  renderHTML: ({ HTMLAttributes }) => ["div", typed("callout", HTMLAttributes), 0],
  addNodeView: () => ({ node, view, getPos, editor }) => {
    const set = (attrs: object) => {
      view.dispatch(view.state.tr.setNodeMarkup(getPos()!, null, { ...node.attrs, ...attrs }));
      view.focus();
    };
    const folds = () => typeof node.attrs.folded === "boolean";
    const onclick = (): void =>
      openMenu(button, [
        ...CALLOUT_KINDS.map(({ label, ...attrs }) => ({ label, emoji: attrs.emoji, run: () => set(attrs) })),
        { label: "Another emoji…", icon: "smile", run: () => pickEmoji(button, (emoji) => set({ emoji })) },
        { label: folds() ? "Do not fold" : "Fold under its first line", icon: "list-collapse", run: () => set({ folded: !folds() || null }) },
      ]);
    const button = h("button", { class: "callout-emoji", contenteditable: "false", "aria-label": "Kind of callout", onclick });
    const contentDOM = h("div");
    const { button: fold, revealCaret, destroy } = folding(editor, getPos, () => node, node.attrs.folded !== true);
    const dom = h("div", { "data-type": "callout" }, button, contentDOM);
    const update = (next: typeof node) => {
      if (next.type !== node.type) return false;
      node = next;
      dom.dataset.kind = asText(node.attrs.type);
      if (!folds()) fold.remove();
      else if (!fold.parentElement) button.after(fold);
      revealCaret();
      button.replaceChildren(asText(node.attrs.emoji) || icon("info"));
      return true;
    };
    update(node);
    return { dom, contentDOM, update, destroy, ...leaveAlone(contentDOM, button, fold) };
  },
});

/** Its first block is the summary. Whether it is open is the reader's business, and is not stored. */
export const Toggle = Node.create({
  name: "toggle",
  group: "block",
  content: "block+",
  defining: true,
  parseHTML: () => [{ tag: 'div[data-type="toggle"]' }, { tag: "details" }],
  renderHTML: ({ HTMLAttributes }) => ["div", typed("toggle", HTMLAttributes), 0],
  addNodeView: () => ({ node, getPos, editor }) => {
    const contentDOM = h("div");
    const { button, revealCaret, destroy } = folding(editor, getPos, () => node, false);
    const update = (next: typeof node) => {
      if (next.type !== node.type) return false;
      node = next;
      revealCaret();
      return true;
    };
    return { dom: h("div", { "data-type": "toggle" }, button, contentDOM), contentDOM, update, destroy, ...leaveAlone(contentDOM, button) };
  },
});

/** The button that hides all but a container's first block. */
function folding(editor: Editor, getPos: () => number | undefined, current: () => EditorNode, isOpen: boolean) {
  const onclick = () => (button.ariaExpanded = String(button.ariaExpanded !== "true"));
  const button: HTMLElement = h("button", { class: "disclosure", contenteditable: "false", "aria-label": "Show or hide", "aria-expanded": String(isOpen), onclick }, icon("chevron-right"));
  // Its node view calls this in `update` too, because the browser cannot put its caret in something hidden.
  const revealCaret = () => {
    if (button.ariaExpanded === "true" || !button.isConnected) return;
    const [start, { from }] = [getPos() ?? NaN, editor.view.state.selection];
    if (from > start + current().firstChild!.nodeSize && from < start + current().nodeSize) button.ariaExpanded = "true";
  };
  editor.on("selectionUpdate", revealCaret);
  return { button, revealCaret, destroy: () => editor.off("selectionUpdate", revealCaret) };
}

const leaveAlone = (content: HTMLElement, ...controls: HTMLElement[]) => ({
  stopEvent: ({ target }: Event) => controls.some((control) => control.contains(target as Element)),
  ignoreMutation: ({ type, target }: { type: string; target: globalThis.Node }) => type !== "selection" && !content.contains(target),
});
