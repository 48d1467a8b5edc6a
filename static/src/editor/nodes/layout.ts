/** Containers with nothing to them but their look: columns, and private notes. */
import { type Command, findParentNodeClosestToPos, Node } from "@tiptap/core";
import { type Selection, TextSelection } from "@tiptap/pm/state";
import { typed } from "./attributes";

const container = (name: string, more: { content: string; group?: string; isolating?: boolean }) =>
  Node.create({
    name,
    defining: true,
    ...more,
    parseHTML: () => [{ tag: `div[data-type="${name}"]` }],
    renderHTML: ({ HTMLAttributes }) => ["div", typed(name, HTMLAttributes), 0],
  });

export const PrivateBlock = container("privateBlock", { group: "block", content: "block+", isolating: true });
export const ColumnList = container("columnList", { group: "block", content: "columnItem+" });

/** In place of an empty line, or else after the line. A line follows them, to go on writing in. */
export const insertColumns =
  (count: number): Command =>
  ({ tr, state: { schema } }) => {
    const { $from } = tr.selection;
    const line = schema.nodes.paragraph.create();
    const columns = Array.from({ length: count }, () => schema.nodes.columnItem.create(null, line));
    const isBlank = !$from.parent.content.size && $from.index(-1) + Number($from.depth === 1) > 0;
    const at = isBlank ? $from.before() : $from.after();
    const block = schema.nodes.columnList.create(null, columns);
    tr.insert(at, tr.doc.resolve(at).nodeAfter ? block : [block, line]);
    tr.setSelection(TextSelection.near(tr.doc.resolve(at)));
    return true;
  };

/** Where the columns start that are selected, or that the selection is in. */
export function columnsAround({ $from, empty }: Selection): number | undefined {
  if (!empty && $from.nodeAfter?.type.name === "columnList") return $from.pos;
  return findParentNodeClosestToPos($from, ({ type }) => type.name === "columnList")?.pos;
}

export const addColumn =
  (at: number): Command =>
  ({ tr, state: { schema } }) => {
    const end = at + (tr.doc.nodeAt(at)?.nodeSize ?? 0) - 1;
    tr.insert(end, schema.nodes.columnItem.create(null, schema.nodes.paragraph.create()));
    tr.setSelection(TextSelection.near(tr.doc.resolve(end)));
    return true;
  };

/** Puts the blocks of the columns at `at` one under the other. */
export const stackColumns =
  (at: number): Command =>
  ({ tr }) => {
    const columns = tr.doc.nodeAt(at);
    if (!columns) return false;
    const blocks = columns.children.flatMap((column) => column.children);
    tr.replaceWith(at, at + columns.nodeSize, blocks);
    return true;
  };

/** Backspace in an empty column takes it away, and the last but one takes the columns with it. */
const removeEmptyColumn: Command = (props) => {
  const { tr } = props;
  const { $from, empty } = tr.selection;
  const column = $from.depth > 2 && $from.node(-1);
  if (!empty || !column || column.type.name !== "columnItem" || column.content.size > 2) return false;
  const [start, from, count] = [$from.before(-2), $from.before(-1), $from.node(-2).childCount];
  if (count > 1) tr.delete(from, $from.after(-1));
  tr.setSelection(TextSelection.near(tr.doc.resolve(from), from > start + 1 ? -1 : 1));
  if (count > 2) return true;
  const caret = tr.selection.from - 2;
  stackColumns(start)(props);
  tr.setSelection(TextSelection.near(tr.doc.resolve(Math.min(caret, tr.doc.content.size))));
  return true;
};

export const ColumnItem = container("columnItem", { content: "block+", isolating: true }).extend({
  addKeyboardShortcuts: () => ({ Backspace: ({ editor }) => editor.commands.command(removeEmptyColumn) }),
});
