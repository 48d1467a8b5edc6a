/** Typing `%%` around private words, and keeping a slip of the finger from making them public. */
import { type Command, Extension, InputRule } from "@tiptap/core";
import type { ResolvedPos } from "@tiptap/pm/model";
import { type EditorState, Plugin, TextSelection, type Transaction } from "@tiptap/pm/state";

const SIGN = "%%";

/** Where the line's other `%%` starts: the nearest before this one, or else after it. */
function partnerOf($sign: ResolvedPos, end: number): number | undefined {
  const { parent, parentOffset } = $sign;
  const text = parent.textBetween(0, parent.content.size, "", "\ufffc");
  const before = text.slice(0, parentOffset).lastIndexOf(SIGN);
  const at = before >= 0 ? before : text.indexOf(SIGN, end - $sign.start());
  const isCode = at >= 0 && parent.childAfter(at).node?.marks.some(({ type }) => type.name === "code");
  return at < 0 || isCode ? undefined : $sign.start() + at;
}

/** At the end of a line it begins a note at once, so that no word of it is ever saved as public. */
const typedSign = new InputRule({
  find: /%%$/,
  handler({ state: { tr, schema, storedMarks }, range: { from, to } }) {
    const mark = schema.marks.privateNote;
    const $sign = tr.doc.resolve(from);
    const partner = partnerOf($sign, to);
    if (mark.isInSet(storedMarks ?? tr.doc.resolve(to).marks())) {
      tr.delete(from, to).removeStoredMark(mark);
    } else if (partner !== undefined) {
      tr.addMark(Math.min(partner, from), Math.max(partner, from), mark.create()).delete(from, to);
      const moved = tr.mapping.map(partner);
      tr.delete(moved, moved + SIGN.length).removeStoredMark(mark);
    } else if (to === $sign.end()) {
      tr.delete(from, to).addStoredMark(mark.create());
    } else {
      return null;
    }
    return undefined;
  },
});

/** From an empty last line, Enter and Backspace lead out of a private block, which goes if that was all of it. */
const leaveBlock: Command = ({ tr }) => {
  const { $from, empty } = tr.selection;
  const block = $from.depth > 1 && $from.node(-1);
  if (!empty || !block || block.type.name !== "privateBlock" || $from.parent.content.size) return false;
  if ($from.index(-1) < block.childCount - 1) return false;
  const after = $from.after(-1);
  tr.insert(after, $from.parent.type.schema.nodes.paragraph.create());
  tr.setSelection(TextSelection.create(tr.doc, after + 1));
  const depth = block.childCount > 1 ? $from.depth : $from.depth - 1;
  tr.delete($from.before(depth), $from.after(depth));
  return true;
};

const isInBlock = ($at: ResolvedPos) =>
  Array.from({ length: $at.depth }, (_, depth) => $at.node(depth + 1).type.name).includes("privateBlock");

/** Deleting or typing over a selection that ends in a private block joins the rest of that line to a public one. */
function keepPrivate(changes: readonly Transaction[], before: EditorState, after: EditorState) {
  const { $from, $to } = before.selection;
  const rest = $to.parent.isTextblock ? $to.parent.content.cut($to.parentOffset) : undefined;
  if (!rest?.size || !changes.some((tr) => tr.docChanged) || isInBlock($from) || !isInBlock($to))
    return undefined;
  const $now = after.selection.$to;
  if (isInBlock($now) || !$now.parent.content.cut($now.parentOffset).eq(rest)) return undefined;
  return after.tr.addMark($now.pos, $now.end(), after.schema.marks.privateNote.create());
}

export const PrivateNotes = Extension.create({
  name: "privateNotes",
  priority: 200,
  addInputRules: () => [typedSign],
  addKeyboardShortcuts: () => ({
    Enter: ({ editor }) => editor.commands.command(leaveBlock),
    Backspace: ({ editor }) =>
      editor.state.selection.$from.index(-1) === 0 && editor.commands.command(leaveBlock),
  }),
  addProseMirrorPlugins: () => [new Plugin({ appendTransaction: keepPrivate })],
});
