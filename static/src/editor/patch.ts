/** Brings the editor to a new document in small steps, so that the caret and the undo history stay put. */
import type { Node } from "@tiptap/pm/model";
import type { Transaction } from "@tiptap/pm/state";
import type { EditorView } from "@tiptap/pm/view";

const LOOKAHEAD = 200;

export function patchTo(view: EditorView, next: Node): void {
  const { tr, doc } = view.state;
  patchChildren(tr, 0, doc, next);
  if (!tr.doc.content.eq(next.content)) tr.replaceWith(0, tr.doc.content.size, next.content);
  if (!tr.doc.sameMarkup(next)) tr.setDocAttribute("extra", next.attrs.extra);
  if (tr.docChanged) view.dispatch(tr.setMeta("addToHistory", false).setMeta("preventUpdate", true).setMeta("preventAutolink", true));
}

function patchChildren(tr: Transaction, position: number, old: Node, next: Node): void {
  const [before, after] = [old.children, next.children];
  for (let i = 0, j = 0; i < before.length || j < after.length; ) {
    const [removed, added] = difference(before, i, after, j);
    const [gone, come] = [before.slice(i, i + removed), after.slice(j, j + added)];
    if (removed === added) gone.forEach((node, index) => patchNode(tr, position + size(come.slice(0, index)), node, come[index]));
    else tr.replaceWith(position, position + size(gone), come);
    position += size(after.slice(j, j + added + 1));
    [i, j] = [i + removed + 1, j + added + 1];
  }
}

const size = (nodes: readonly Node[]) => nodes.reduce((sum, node) => sum + node.nodeSize, 0);

/** How many nodes each side has before the two agree again. */
function difference(before: readonly Node[], i: number, after: readonly Node[], j: number): [number, number] {
  for (let distance = 0; distance < LOOKAHEAD; distance++) {
    for (let removed = 0; removed <= distance; removed++) {
      const other = after[j + distance - removed];
      if (other && before[i + removed]?.eq(other)) return [removed, distance - removed];
    }
  }
  return [before.length - i, after.length - j];
}

function patchNode(tr: Transaction, position: number, old: Node, next: Node): void {
  if (!old.sameMarkup(next) || old.isLeaf) tr.replaceWith(position, position + old.nodeSize, next);
  else if (!old.isTextblock) patchChildren(tr, position + 1, old, next);
  else {
    const start = old.content.findDiffStart(next.content);
    if (start === null) return;
    const { a, b } = old.content.findDiffEnd(next.content)!;
    const overlap = Math.max(0, start - Math.min(a, b));
    tr.replaceWith(position + 1 + start, position + 1 + a + overlap, next.content.cut(start, b + overlap));
  }
}
