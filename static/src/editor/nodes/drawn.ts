/** Blocks that are written as source and shown as a drawing: maths and diagrams. */
import { Extension, InputRule, Node } from "@tiptap/core";
import { TextSelection } from "@tiptap/pm/state";
import { h } from "../../lib/dom";
import { draw, type DRAWERS } from "../../reading/drawings";
import { asText, dataAttributes, typed } from "./attributes";
import { openSelected } from "./inline";

const REDRAW_AFTER_MS = 200;

function drawnNode(name: keyof typeof DRAWERS, attribute: string, shortcut: RegExp, label: string, example: string) {
  return Node.create({
    name,
    group: "block",
    atom: true,
    addAttributes: () => dataAttributes(attribute),
    parseHTML: () => [{ tag: `div[data-type="${name}"]` }],
    renderText: ({ node }) => asText(node.attrs[attribute]),
    renderHTML: ({ node, HTMLAttributes }) => ["div", typed(name, HTMLAttributes), asText(node.attrs[attribute])],
    addExtensions: () => [
      Extension.create({
        name: `${name}Shortcut`,
        priority: 110, // So that ```mermaid does not become a code block.
        addInputRules: () => [new InputRule({ find: shortcut, handler: ({ range, chain }) => void chain().deleteRange(range).insertContent({ type: name }).run() })],
      }),
    ],
    addKeyboardShortcuts: () => ({ Enter: ({ editor }) => openSelected(editor, name) }),
    addNodeView: () => ({ node, view, getPos }) => {
      const source = () => asText(node.attrs[attribute]);
      const leave = () => {
        const { tr, schema } = view.state;
        const end = getPos()! + node.nodeSize;
        if (!tr.doc.resolve(end).nodeAfter?.isTextblock) tr.insert(end, schema.node("paragraph"));
        view.dispatch(tr.setSelection(TextSelection.create(tr.doc, end + 1)));
        view.focus();
      };
      const field: HTMLTextAreaElement = h("textarea", {
        "aria-label": label,
        placeholder: example,
        spellcheck: "false",
        hidden: true,
        oninput: () => view.dispatch(view.state.tr.setNodeAttribute(getPos()!, attribute, field.value)),
        onblur: () => document.hasFocus() && (field.hidden = true),
        onkeydown: (event: KeyboardEvent) => event.key === "Escape" && (event.preventDefault(), leave()),
      });
      const edit = () => {
        field.hidden = !view.editable;
        field.focus();
      };
      const picture = h("div", { class: "drawing" });
      let timer = 0;
      const redraw = async () => {
        const drawing = source();
        const drawn = drawing.trim() ? await draw(name, drawing) : h("small", {}, `${label}: click to write it, and press Esc when done`);
        if (drawing === source()) picture.replaceChildren(drawn);
      };
      const update = (next: typeof node) => {
        if (next.type !== node.type) return false;
        if (next.attrs[attribute] !== node.attrs[attribute]) {
          clearTimeout(timer);
          timer = setTimeout(redraw, REDRAW_AFTER_MS);
        }
        node = next;
        if (field.value !== source()) field.value = source();
        return true;
      };
      field.value = source();
      picture.append(h("pre", {}, source()));
      void redraw();
      if (node.attrs[attribute] === null && view.hasFocus()) requestAnimationFrame(() => requestAnimationFrame(edit));
      return { dom: h("div", { "data-type": name, onclick: edit }, picture, field), update, stopEvent: ({ target }) => target === field };
    },
  });
}

export const MathBlock = drawnNode("mathBlock", "expression", /^\$\$\s$/, "Formula in TeX", "e^{i\\pi} + 1 = 0");
export const MermaidBlock = drawnNode("mermaidBlock", "code", /^```mermaid\s$/, "Mermaid diagram", "flowchart LR\n  Draft --> Review");
