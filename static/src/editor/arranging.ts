/** Moves, copies and indents the selected blocks. */
import type { Command } from "@tiptap/core";
import { Fragment, type Node } from "@tiptap/pm/model";
import { Selection, TextSelection, type Transaction } from "@tiptap/pm/state";
import { BlockSelection } from "./block-selection";
import {
  type Block,
  chosenBlocks,
  hasLeadingLine,
  isBlock,
  isItem,
  isList,
  joinLists,
  lastOf,
  leaveList,
  removeBlocks,
  runsOf,
  type Span,
  unanchored,
} from "./structure";

const copyOf = (node: Node): Node =>
  node.isText ? node : node.type.create(unanchored(node), node.children.map(copyOf), node.marks);

/** The blocks as they can stand anywhere: items come in a list like their own. */
function standalone(doc: Node, blocks: Block[]): Node[] {
  return runsOf(blocks).flatMap(({ from, to }) => {
    const { parent } = doc.resolve(from);
    const { content } = doc.slice(from, to);
    return isList(parent) ? parent.type.create(unanchored(parent), content) : content.content;
  });
}

/** The same selection, in the blocks at their new place. */
function carried(selection: Selection, blocks: Block[], doc: Node, now: Span): Selection {
  const from = now.from + selection.from - blocks[0].from;
  const to = Math.min(now.to, now.to + selection.to - lastOf(blocks).to);
  if (selection instanceof BlockSelection) return BlockSelection.over(doc, now);
  if (!selection.$from.parent.inlineContent) return Selection.near(doc.resolve(from));
  return TextSelection.between(doc.resolve(from), doc.resolve(to));
}

/** Puts the blocks, or copies of them, at `target`. The selection goes with them. */
function put(tr: Transaction, blocks: Block[], target: number, { copy }: { copy: boolean }): boolean {
  const { selection } = tr;
  const nodes = standalone(tr.doc, blocks).map((node) => (copy ? copyOf(node) : node));
  const $target = tr.doc.resolve(target);
  const depth = $target.depth - Number(isList($target.parent));
  const index = $target.indexAfter(depth);
  if (!$target.node(depth).canReplace(index, index, Fragment.from(nodes))) return false;

  const first = tr.steps.length;
  const seams = [leaveList(tr, target)];
  for (const node of nodes) seams.push(lastOf(seams) + node.nodeSize);
  tr.insert(seams[0], nodes);
  const from = seams[0] + Number(isItem(blocks[0].node));
  const to = lastOf(seams) - Number(isItem(lastOf(blocks).node));
  tr.setSelection(carried(selection, blocks, tr.doc, { from, to }));

  const inserted = tr.steps.length;
  const mapping = tr.mapping.slice(first);
  const originals = blocks.map((block) => ({ from: mapping.map(block.from), to: mapping.map(block.to, -1) }));
  if (!copy) removeBlocks(tr, originals);
  joinLists(tr, ...seams.map((seam) => tr.mapping.slice(inserted).map(seam)));
  return true;
}

export const isAmong = (blocks: Span[], at: number) => blocks.some(({ from, to }) => at >= from && at <= to);

export function moveTo(tr: Transaction, target: number): boolean {
  const blocks = chosenBlocks(tr.selection);
  return blocks.length > 0 && !isAmong(blocks, target) && put(tr, blocks, target, { copy: false });
}

export function copyTo(tr: Transaction, target: number): boolean {
  const blocks = chosenBlocks(tr.selection);
  return blocks.length > 0 && put(tr, blocks, target, { copy: true });
}

/** The place beyond the next block. At the end of a container, it is the place outside. */
function placeBeyond(doc: Node, edge: number, direction: -1 | 1): number | undefined {
  const $edge = doc.resolve(edge);
  const { parent, depth } = $edge;
  const neighbour = direction < 0 ? $edge.nodeBefore : $edge.nodeAfter;
  const isLeadingLine = direction < 0 && $edge.index() === 1 && hasLeadingLine(parent);
  if (neighbour && !isLeadingLine) return edge + direction * neighbour.nodeSize;
  for (let level = depth; level > 0; level--) {
    const outside = direction < 0 ? $edge.before(level) : $edge.after(level);
    if (isList($edge.node(level))) return placeBeyond(doc, outside, direction);
    if (isBlock($edge.node(level))) return outside;
  }
  return undefined;
}

export const move =
  (direction: -1 | 1): Command =>
  ({ tr }) => {
    const blocks = chosenBlocks(tr.selection);
    if (!blocks.length) return false;
    const target = placeBeyond(tr.doc, direction < 0 ? blocks[0].from : lastOf(blocks).to, direction);
    if (target !== undefined && moveTo(tr, target)) tr.scrollIntoView();
    return true;
  };

export const duplicate: Command = ({ tr }) => {
  const last = chosenBlocks(tr.selection).at(-1);
  return last !== undefined && copyTo(tr, last.to);
};

export const remove: Command = ({ tr }) => {
  removeBlocks(tr, chosenBlocks(tr.selection));
  return true;
};

/** ProseMirror's own commands do not cross from one kind of list to another, so these two do that part. */
export const indent: Command = ({ tr, commands, dispatch }) => {
  const [first] = chosenBlocks(tr.selection);
  if (!first || !isItem(first.node)) return false;
  const $item = tr.doc.resolve(first.from);
  if ($item.nodeBefore && commands.sinkListItem(first.node.type)) return true;
  const above = $item.nodeBefore ? first.from + 1 : $item.before();
  if (!$item.nodeBefore && !isList(tr.doc.resolve(above).nodeBefore)) return false;
  return !dispatch || moveTo(tr, above - 2);
};

export const outdent: Command = ({ tr, commands, dispatch }) => {
  const [first] = chosenBlocks(tr.selection);
  if (!first || !isItem(first.node)) return false;
  const $item = tr.doc.resolve(first.from);
  const owner = $item.node(-1);
  const isMixed = isItem(owner) && $item.node(-2).type !== $item.parent.type;
  if (!isMixed) return commands.liftListItem(first.node.type);
  return !dispatch || moveTo(tr, $item.after(-1));
};
