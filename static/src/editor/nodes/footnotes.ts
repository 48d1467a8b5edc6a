/** A reference in the text, and its note, which is a block with the same label. */
import { type Command, type Editor, InputRule, Node } from "@tiptap/core";
import { type Node as EditorNode, Fragment, Slice } from "@tiptap/pm/model";
import { Plugin, TextSelection } from "@tiptap/pm/state";
import { all, h, one } from "../../lib/dom";
import { asText, dataAttributes, typed } from "./attributes";

const REFERENCES = '[data-type="footnoteRef"][data-label]';
const NOTES = '[data-type="footnote"] > [data-label]';

let numbering = 0;

/** In the order of the references, as the server numbers them. A note that none refers to has no number. */
function renumberSoon(editor: Editor): void {
  cancelAnimationFrame(numbering);
  numbering = requestAnimationFrame(() => {
    const labels = [...new Set(all(REFERENCES, editor.view.dom).map(({ dataset }) => dataset.label))];
    for (const { dataset } of all(`${REFERENCES}, ${NOTES}`, editor.view.dom)) {
      dataset.number = String(labels.indexOf(dataset.label) + 1 || "–");
    }
  });
}

function goTo({ view }: Editor, selector: string, label: string): void {
  const target = one(`${selector}[data-label="${CSS.escape(label)}"]`, view.dom);
  if (!target) return;
  const { tr } = view.state;
  const at = view.posAtDOM(target.nextElementSibling?.matches("div") ? target.nextElementSibling : target, 0);
  view.dispatch(tr.setSelection(TextSelection.near(tr.doc.resolve(at + 1))).scrollIntoView());
  view.focus();
}

function labelsIn(doc: EditorNode): Set<string> {
  const labels = new Set<string>();
  doc.descendants(({ attrs }) => void labels.add(asText(attrs.label).toLowerCase()));
  return labels;
}

function takeLabel(taken: Set<string>): string {
  let number = 1;
  while (taken.has(String(number))) number++;
  taken.add(String(number));
  return String(number);
}

/** A footnote that is pasted with its reference gets another label if the page has its own. */
export function keptApart(slice: Slice, doc: EditorNode): Slice {
  const notes = new Set<string>();
  slice.content.descendants(({ type, attrs }) => {
    if (type.name === "footnote") notes.add(asText(attrs.label).toLowerCase());
  });
  if (!notes.size) return slice;
  const inPage = labelsIn(doc);
  const taken = new Set([...inPage, ...notes]);
  const fresh = new Map(
    [...notes].filter((label) => inPage.has(label)).map((label) => [label, takeLabel(taken)]),
  );
  function relabelled(node: EditorNode): EditorNode {
    if (node.isText) return node;
    const label = fresh.get(asText(node.attrs.label).toLowerCase());
    return node.type.create(
      label ? { ...node.attrs, label } : node.attrs,
      node.children.map(relabelled),
      node.marks,
    );
  }
  return new Slice(Fragment.from(slice.content.content.map(relabelled)), slice.openStart, slice.openEnd);
}

/** With its note at the end of the page, where the caret goes. */
export const addFootnote: Command = ({ tr, state: { schema } }) => {
  const attrs = { label: takeLabel(labelsIn(tr.doc)) };
  tr.setSelection(TextSelection.near(tr.selection.$to));
  tr.replaceSelectionWith(schema.nodes.footnoteRef.create(attrs));
  tr.insert(tr.doc.content.size, schema.nodes.footnote.create(attrs, schema.nodes.paragraph.create()));
  tr.setSelection(TextSelection.atEnd(tr.doc)).scrollIntoView();
  return true;
};

export const FootnoteRef = Node.create({
  name: "footnoteRef",
  group: "inline",
  inline: true,
  atom: true,
  addAttributes: () => dataAttributes("label"),
  parseHTML: () => [{ tag: 'sup[data-type="footnoteRef"][data-attr-label]', priority: 100 }],
  renderText: ({ node }) => `[${asText(node.attrs.label)}]`,
  renderHTML: ({ node, HTMLAttributes }) => [
    "sup",
    typed("footnoteRef", HTMLAttributes),
    asText(node.attrs.label),
  ],
  addInputRules: () => [
    new InputRule({
      find: /\[\^\d*\]$/,
      handler: ({ range, chain }) => void chain().deleteRange(range).command(addFootnote).run(),
    }),
  ],
  addNodeView:
    () =>
    ({ node, editor }) => {
      const label = asText(node.attrs.label).toLowerCase();
      const onclick = () => goTo(editor, NOTES, label);
      const dom = h("sup", { "data-type": "footnoteRef", "data-label": label, title: "Footnote", onclick });
      renumberSoon(editor);
      return { dom, ignoreMutation: () => true, destroy: () => renumberSoon(editor) };
    },
});

export const Footnote = Node.create({
  name: "footnote",
  group: "block",
  content: "block+",
  defining: true,
  addAttributes: () => dataAttributes("label"),
  parseHTML: () => [{ tag: 'div[data-type="footnote"]' }],
  renderHTML: ({ HTMLAttributes }) => ["div", typed("footnote", HTMLAttributes), 0],
  addProseMirrorPlugins: () => [
    new Plugin({
      props: { transformPasted: (slice, view) => (view.dragging ? slice : keptApart(slice, view.state.doc)) },
    }),
  ],
  addNodeView:
    () =>
    ({ node, editor }) => {
      const label = asText(node.attrs.label).toLowerCase();
      const onclick = () => goTo(editor, REFERENCES, label);
      const look = { contenteditable: "false", "aria-label": "Back to the text", "data-label": label };
      const back = h("button", { ...look, onclick });
      const contentDOM = h("div");
      renumberSoon(editor);
      return {
        dom: h("div", { "data-type": "footnote" }, back, contentDOM),
        contentDOM,
        update: (next) => next.sameMarkup(node),
        stopEvent: ({ target }) => target === back,
        ignoreMutation: ({ target }) => target === back,
      };
    },
});
