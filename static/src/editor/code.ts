import { CodeBlock } from "@tiptap/extension-code-block";
import type { Node } from "@tiptap/pm/model";
import { Decoration, type EditorView } from "@tiptap/pm/view";
import { choose } from "../lib/dialog";
import { h, iconButton } from "../lib/dom";
import { matching } from "../lib/menu";
import { copy } from "../lib/toast";
import type { Token } from "../reading/highlighting";
import { blockDecorations } from "./decorating";

let highlighting: typeof import("../reading/highlighting") | undefined;
const tokensOf = new WeakMap<Node, Token[]>();

async function load(view: EditorView) {
  if (!highlighting) {
    highlighting = await import("../reading/highlighting");
    view.dispatch(view.state.tr.setMeta("highlight", true));
  }
  return highlighting;
}

function colour(node: Node, start: number): Decoration[] {
  if (!highlighting) return [];
  const decorations: Decoration[] = [];
  if (node.type.name !== "codeBlock") {
    if (!node.isTextblock) node.forEach((child, offset) => colour(child, start + 1 + offset).forEach((each) => decorations.push(each)));
    return decorations;
  }
  if (!tokensOf.has(node)) tokensOf.set(node, highlighting.tokens(String(node.attrs.language), node.textContent));
  let pos = start + 1;
  for (const { text, classes } of tokensOf.get(node)!) {
    if (classes) decorations.push(Decoration.inline(pos, pos + text.length, { class: classes }));
    pos += text.length;
  }
  return decorations;
}

export const HighlightedCode = CodeBlock.extend({
  addProseMirrorPlugins() {
    return [...this.parent!(), blockDecorations(colour, "highlight")];
  },

  addNodeView: () => ({ node, view, getPos }) => {
    const setLanguage = (language: string | null) => () => {
      view.dispatch(view.state.tr.setNodeAttribute(getPos()!, "language", language));
      view.focus();
    };
    const onclick = () =>
      choose("Language", async (query) => {
        const named = (await load(view)).languages.map((label) => ({ label, run: setLanguage(label) }));
        return matching([{ label: "Plain text", run: setLanguage(null) }, ...named], query);
      });
    const language = h("button", { class: "button quiet", title: "Language", onclick });
    const copier = iconButton({ label: "Copy the code", icon: "copy", run: () => copy(node.textContent) });
    const tools = h("div", { class: "code-tools", contenteditable: "false" }, language, copier);
    const contentDOM = h("code", { spellcheck: "false" });
    const update = (next: Node) => {
      if (next.type !== node.type) return false;
      node = next;
      language.textContent = node.attrs.language || "Plain text";
      if (node.attrs.language) load(view).catch(() => {}); // Offline, code stays plain.
      return true;
    };
    update(node);
    return {
      dom: h("div", { class: "code-block" }, h("pre", {}, contentDOM), tools),
      contentDOM,
      update,
      stopEvent: ({ target }) => tools.contains(target as Element),
      ignoreMutation: ({ target }) => tools.contains(target),
    };
  },
});
