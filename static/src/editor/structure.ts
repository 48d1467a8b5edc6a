/** What a writer takes for a block, and the steps that keep lists whole when blocks come and go. */
import type { Attrs, Node, ResolvedPos } from "@tiptap/pm/model";
import type { Selection } from "@tiptap/pm/state";
import type { Transform } from "@tiptap/pm/transform";

export interface Span {
  from: number;
  to: number;
}

export interface Block extends Span {
  node: Node;
}

export const isList = (node?: Node | null) => Boolean(node?.type.isInGroup("list"));
export const isItem = (node: Node) => ["listItem", "taskItem"].includes(node.type.name);
export const isTable = (node: Node) => node.type.spec.tableRole === "table";

/** A row, a cell or a column: it holds blocks, but cannot stand among them. */
const isPart = (node: Node) => !node.type.isInGroup("block") && !isItem(node);

/** A list is not: its items are. */
export const isBlock = (node: Node) => node.isBlock && !isList(node) && !isPart(node);

/** The first line of a list item, a toggle or another container stands for all of it. */
export const hasLeadingLine = (node: Node) => isBlock(node) && Boolean(node.firstChild?.isTextblock);

export const lastOf = <T>(some: T[]) => some[some.length - 1];

export function nodeFrom(doc: Node, from: number): Block {
  const node = doc.nodeAt(from);
  if (!node) throw new RangeError(`No node starts at ${from}`);
  return { node, from, to: from + node.nodeSize };
}

function outermost(doc: Node, from: number, isLedBy: (parent: Node) => boolean): Block {
  const $from = doc.resolve(from);
  const leads = $from.index() === 0 && isLedBy($from.parent);
  return nodeFrom(doc, leads ? $from.before() : from);
}

/** The block that the node at `from` stands for. */
export const blockFor = (doc: Node, from: number) => outermost(doc, from, hasLeadingLine);

/** The list item that the line at `from` begins, or else that line. */
export const itemFor = (doc: Node, from: number) => outermost(doc, from, isItem);

/** Whether a selection only reaches the start of a line, as Shift+Down from another's start does. */
export const stopsBefore = (span: Span, line: Node, from: number) =>
  span.from < from && span.to === from + 1 && line.content.size > 0;

/** The blocks that a selection touches, in order. None of them lies inside another. */
export function chosenBlocks({ $from: { doc }, from, to }: Selection): Block[] {
  const blocks: Block[] = [];
  doc.nodesBetween(from, to, (node, start) => {
    if (start < (blocks.at(-1)?.to ?? 0) || stopsBefore({ from, to }, node, start)) return false;
    const isCovered = isBlock(node) && start >= from && start + node.nodeSize <= to;
    if (!isCovered && !node.isTextblock && !node.isAtom && !isTable(node)) return true;
    blocks.push(blockFor(doc, start));
    return false;
  });
  return blocks;
}

/** Joins the spans that touch. */
export function runsOf(spans: Span[]): Span[] {
  const runs: Span[] = [];
  for (const { from, to } of spans) {
    const last = runs.at(-1);
    if (last?.to === from) last.to = to;
    else runs.push({ from, to });
  }
  return runs;
}

/** An anchor names one block, so a copy has none. */
export const unanchored = (node: Node): Attrs => ({ ...node.attrs, anchor: null });

/** Ends a list at a place between its items. Returns that place, which is now outside any part of it. */
export function leaveList(tr: Transform, at: number): number {
  const { parent, nodeBefore, nodeAfter } = tr.doc.resolve(at);
  if (!isList(parent)) return at;
  if (!nodeBefore) return at - 1;
  if (nodeAfter) tr.split(at, 1, [{ type: parent.type, attrs: unanchored(parent) }]);
  return at + 1;
}

/** Gives neighbouring items a list of their own, and returns it. */
export function isolate(tr: Transform, { from, to }: Span): Block {
  leaveList(tr, to);
  const start = leaveList(tr, from);
  return nodeFrom(tr.doc, start);
}

const dividesList = ({ nodeBefore, nodeAfter }: ResolvedPos) =>
  isList(nodeBefore) && nodeBefore?.type === nodeAfter?.type;

/** Joins lists of one kind that meet at these places. */
export function joinLists(tr: Transform, ...seams: number[]): void {
  for (const seam of [...new Set(seams)].sort((a, b) => b - a)) {
    if (dividesList(tr.doc.resolve(seam))) tr.join(seam);
  }
}

/** Also removes a list or container that is left empty. */
export function removeBlocks(tr: Transform, blocks: Span[]): void {
  const first = tr.steps.length;
  const runs = runsOf(blocks);
  for (const { from, to } of runs.toReversed()) tr.deleteRange(from, to);
  const mapping = tr.mapping.slice(first);
  joinLists(tr, ...runs.map(({ from }) => mapping.map(from, -1)));
}

/** With the words that mentions and other inline atoms show. */
export function plainText(node: Node): string {
  const shown = (leaf: Node) => leaf.type.spec.toText?.({ node: leaf }) ?? leaf.attrs.src ?? "";
  return node.textBetween(0, node.content.size, "\n", shown);
}
