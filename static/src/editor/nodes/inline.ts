/** A formula, a date and a person, each within a line. */
import { type Editor, InputRule, Node, type NodeViewRendererProps } from "@tiptap/core";
import { NodeSelection, TextSelection } from "@tiptap/pm/state";
import { dayName } from "../../lib/days";
import { h } from "../../lib/dom";
import { popover } from "../../lib/floating";
import { draw } from "../../reading/drawings";
import { asText, dataAttributes, typed } from "./attributes";

type Attrs = Record<string, unknown>;

const atom = (name: string, attributes: string[], text: (attrs: Attrs) => string, look = "mention") =>
  Node.create({
    name,
    group: "inline",
    inline: true,
    atom: true,
    addAttributes: () => dataAttributes(...attributes),
    parseHTML: () => [
      { tag: `[data-type="${name}"][data-attr-${attributes[0].toLowerCase()}]`, priority: 100 },
    ],
    renderText: ({ node }) => text(node.attrs),
    renderHTML: ({ node, HTMLAttributes }) => [
      "span",
      { ...typed(name, HTMLAttributes), class: look },
      text(node.attrs),
    ],
  });

/** Opens the field of the node that is selected. */
export function openSelected({ state: { selection }, view }: Editor, name: string): boolean {
  if (!(selection instanceof NodeSelection) || selection.node.type.name !== name) return false;
  (view.nodeDOM(selection.from) as HTMLElement).click();
  return true;
}

interface Field {
  attribute: string;
  /** The attributes of its input. */
  input: Record<string, string>;
  /** What is left empty is deleted, or else stays as it was. */
  goesIfEmpty: boolean;
  show(dom: HTMLElement, value: string): void;
}

/** A node view that is changed in a small form, with each key. */
const editedIn =
  (field: Field, look: Record<string, string>) =>
  ({ node, view, getPos }: NodeViewRendererProps) => {
    const value = () => asText(node.attrs[field.attribute]);
    function edit(): void {
      if (!view.editable) return;
      const input = h("input", { class: "input", autocomplete: "off", value: value(), ...field.input });
      input.oninput = () => {
        const at = getPos();
        if (at === undefined || !(input.value || field.goesIfEmpty)) return;
        view.dispatch(view.state.tr.setNodeAttribute(at, field.attribute, input.value));
      };
      const form = h(
        "form",
        { class: "small-form" },
        input,
        h("button", { class: "button primary" }, "Done"),
      );
      const close = popover(form, dom);
      form.onsubmit = (event) => {
        event.preventDefault();
        close();
      };
      form.addEventListener("beforetoggle", () => leave(form.contains(document.activeElement)));
      input.focus({ preventScroll: true });
    }
    function leave(backToText: boolean): void {
      const [at, { tr }] = [getPos(), view.state];
      if (at === undefined) return;
      if (backToText) tr.setSelection(TextSelection.create(tr.doc, at + 1));
      view.dispatch(value().trim() ? tr : tr.delete(at, at + 1));
      if (backToText) view.focus();
    }
    const dom = h("span", { "data-type": node.type.name, ...look, onclick: edit });
    field.show(dom, value());
    function update(next: typeof node): boolean {
      if (next.type !== node.type) return false;
      const before = value();
      node = next;
      if (value() !== before) field.show(dom, value());
      return true;
    }
    return { dom, update, ignoreMutation: () => true };
  };

const FORMULA: Field = {
  attribute: "expression",
  input: { "aria-label": "Formula in TeX", placeholder: "E = mc^2", spellcheck: "false" },
  goesIfEmpty: true,
  async show(dom, value) {
    dom.dataset.source = value;
    if (!dom.firstChild) dom.append(h("code", {}, value || "…"));
    const drawn = value.trim() ? await draw("mathInline", value) : h("code", {}, "…");
    if (dom.dataset.source === value) dom.replaceChildren(drawn);
  },
};

/** `$x^2$` or `$$2 + 2$$`. What starts with a digit, or ends where a word goes on, may be prices or a path. */
const TYPED_FORMULA = /(?<![\w$\\])(?:\$\$([^$]+)\$\$|\$([^\s$\d](?:[^$]*[^\s$/:,;(=-])?)\$)$/;

export const MathInline = atom(
  "mathInline",
  ["expression"],
  (attrs) => `$${asText(attrs.expression)}$`,
  "",
).extend({
  addNodeView: () => editedIn(FORMULA, {}),
  addKeyboardShortcuts: () => ({ Enter: ({ editor }) => openSelected(editor, "mathInline") }),
  addInputRules() {
    const handler: InputRule["handler"] = ({ state: { tr }, range, match }) => {
      const marks = tr.doc.resolve(range.from + 1).marks();
      tr.replaceWith(
        range.from,
        range.to,
        this.type.create({ expression: match[1] ?? match[2] }, null, marks),
      );
    };
    return [new InputRule({ find: TYPED_FORMULA, handler })];
  },
});

const DAY: Field = {
  attribute: "date",
  input: { type: "date", "aria-label": "Date", max: "9999-12-31" },
  goesIfEmpty: false,
  show: (dom, value) => dom.replaceChildren(dayName(value)),
};

export const DateMention = atom("dateMention", ["date"], (attrs) => dayName(asText(attrs.date))).extend({
  addNodeView: () => editedIn(DAY, { class: "mention" }),
  addKeyboardShortcuts: () => ({ Enter: ({ editor }) => openSelected(editor, "dateMention") }),
});

export const PersonMention = atom("personMention", ["userId", "name"], (attrs) => `@${asText(attrs.name)}`);

/** Puts it in place of the selection, with the selection's marks, and opens its field. */
export function insertAndEdit(editor: Editor, name: string, attrs: Attrs): void {
  const { tr, schema } = editor.state;
  tr.replaceSelectionWith(schema.nodes[name].create(attrs));
  editor.view.dispatch(tr.setSelection(NodeSelection.create(tr.doc, tr.selection.from - 1)));
  // After the frame in which a closing menu gives the focus back to the text.
  requestAnimationFrame(() => requestAnimationFrame(() => openSelected(editor, name)));
}
