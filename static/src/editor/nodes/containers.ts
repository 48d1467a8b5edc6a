/** Blocks that hold other blocks: callouts and toggles. */
import { Node } from "@tiptap/core";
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
  addAttributes: () => dataAttributes("emoji", "type"),
  parseHTML: () => [{ tag: 'div[data-type="callout"]' }],
  renderHTML: ({ HTMLAttributes }) => ["div", typed("callout", HTMLAttributes), 0],
  addNodeView: () => ({ node, view, getPos }) => {
    const set = (attrs: object) => {
      view.dispatch(view.state.tr.setNodeMarkup(getPos()!, null, { ...node.attrs, ...attrs }));
      view.focus();
    };
    const onclick = (): void =>
      openMenu(button, [
        ...CALLOUT_KINDS.map(({ label, ...attrs }) => ({ label, emoji: attrs.emoji, run: () => set(attrs) })),
        { label: "Another emoji…", icon: "smile", run: () => pickEmoji(button, (emoji) => set({ emoji })) },
      ]);
    const button = h("button", { class: "callout-emoji", contenteditable: "false", "aria-label": "Kind of callout", onclick });
    const contentDOM = h("div");
    const dom = h("div", { "data-type": "callout" }, button, contentDOM);
    const update = (next: typeof node) => {
      if (next.type !== node.type) return false;
      node = next;
      dom.dataset.kind = asText(node.attrs.type);
      button.replaceChildren(asText(node.attrs.emoji) || icon("info"));
      return true;
    };
    update(node);
    return { dom, contentDOM, update, ...leaveAlone(contentDOM, button) };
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
  addNodeView: () => ({ node, view, getPos, editor }) => {
    const contentDOM = h("div");
    const onclick = () => (button.ariaExpanded = String(button.ariaExpanded !== "true"));
    const button: HTMLElement = h("button", { contenteditable: "false", "aria-label": "Show or hide", "aria-expanded": "false", onclick }, icon("chevron-right"));
    const revealCaret = (current: typeof node) => {
      const [start, { from }] = [getPos() ?? NaN, view.state.selection];
      if (from > start + current.firstChild!.nodeSize && from < start + current.nodeSize) button.ariaExpanded = "true";
    };
    // In `update` too, because the browser cannot put its caret in something hidden.
    const onSelection = () => revealCaret(node);
    editor.on("selectionUpdate", onSelection);
    const update = (next: typeof node) => {
      if (next.type !== node.type) return false;
      revealCaret((node = next));
      return true;
    };
    const destroy = () => editor.off("selectionUpdate", onSelection);
    return { dom: h("div", { "data-type": "toggle" }, button, contentDOM), contentDOM, update, destroy, ...leaveAlone(contentDOM, button) };
  },
});

const leaveAlone = (content: HTMLElement, control: HTMLElement) => ({
  stopEvent: ({ target }: Event) => control.contains(target as Element),
  ignoreMutation: ({ type, target }: { type: string; target: globalThis.Node }) => type !== "selection" && !content.contains(target),
});
