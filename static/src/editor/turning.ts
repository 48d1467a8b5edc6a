/** Turns what is selected into another kind of block, where it stands. */
import { type Attrs, Fragment, type Node, type NodeType, Slice } from "@tiptap/pm/model";
import { TextSelection, type Transaction } from "@tiptap/pm/state";
import { ReplaceAroundStep } from "@tiptap/pm/transform";
import { BlockSelection, caretIn } from "./block-selection";
import {
  type Block,
  chosenBlocks,
  isItem,
  isList,
  isolate,
  isTable,
  itemFor,
  joinLists,
  lastOf,
  nodeFrom,
  plainText,
  runsOf,
  type Span,
  stopsBefore,
  unanchored,
} from "./structure";

/** Containers that only change how their blocks look, so that one can take another's place, or go. */
const WRAPPERS = ["blockquote", "callout", "toggle", "privateBlock"];
const isWrapper = (type: NodeType) => WRAPPERS.includes(type.name);

/** Takes `depth` levels from around a span's content, and puts `shells` there, the outermost first. */
function rewrap(tr: Transaction, { from, to }: Span, depth: number, shells: Node[]): Span {
  const nested = shells.reduceRight((inner, shell) => Fragment.from(shell.copy(inner)), Fragment.empty);
  tr.step(new ReplaceAroundStep(from, to, from + depth, to - depth, new Slice(nested, 0, 0), shells.length));
  return { from, to: to + 2 * (shells.length - depth) };
}

/** Where each selected line starts. Of blocks that are selected whole, these are their first lines. */
function chosenLines({ selection, doc }: Transaction, withSubitems = false): number[] {
  const blocks = chosenBlocks(selection);
  const several = blocks.length > 1;
  const whole = selection instanceof BlockSelection;
  const firsts = new Set(blocks.map(({ node, from }) => (node.isTextblock ? from : from + 1)));
  const lines: number[] = [];
  for (const { $from, $to } of selection.ranges) {
    doc.nodesBetween($from.pos, $to.pos, (node, from) => {
      if (!node.isTextblock) return !(several && isTable(node));
      const isWanted =
        !whole || firsts.has(from) || (withSubitems && several && isItem(itemFor(doc, from).node));
      if (isWanted && !stopsBefore({ from: $from.pos, to: $to.pos }, node, from)) lines.push(from);
      return false;
    });
  }
  return lines.sort((a, b) => a - b);
}

/** Takes a line out of its list, if it is in one. Returns where it starts then. */
function unlist(tr: Transaction, line: number): number {
  const item = itemFor(tr.doc, line);
  if (!isItem(item.node)) return line;
  const { from, to } = rewrap(tr, isolate(tr, item), 2, []);
  joinLists(tr, to);
  const { anchor } = item.node.attrs;
  if (anchor && tr.doc.nodeAt(from)?.attrs.anchor === null) tr.setNodeAttribute(from, "anchor", anchor);
  return from;
}

function retype(tr: Transaction, from: number, type: NodeType, attrs?: Attrs): void {
  const { node } = nodeFrom(tr.doc, from);
  const wanted = type.create({ ...node.attrs, ...attrs }).attrs;
  if (!node.hasMarkup(type, wanted)) tr.setNodeMarkup(from, type, wanted);
}

/** Makes a line an item of that kind of list. What is nested under it stays there. */
export function enlist(tr: Transaction, line: number, list: NodeType, attrs?: Attrs): void {
  const itemType = list.contentMatch.edge(0).type;
  const block = itemFor(tr.doc, line);
  const wasItem = isItem(block.node);
  if (tr.doc.resolve(block.from).parent.type === list) {
    retype(tr, block.from, itemType, attrs);
    return;
  }
  retype(tr, line, list.schema.nodes.paragraph);
  const shells = [list.create(), itemType.create({ ...(wasItem && block.node.attrs), ...attrs })];
  const { from, to } = wasItem ? rewrap(tr, isolate(tr, block), 2, shells) : rewrap(tr, block, 0, shells);
  joinLists(tr, from, to);
}

/** Makes a paragraph of each line of a code block. Returns where the lines start. */
function uncode(tr: Transaction, from: number): number[] {
  const { node } = nodeFrom(tr.doc, from);
  if (!node.type.spec.code) return [from];
  const { paragraph } = node.type.schema.nodes;
  const ends = [...node.textContent.matchAll(/\n/g)].map(({ index }) => from + 1 + index);
  retype(tr, from, paragraph);
  for (const end of ends.toReversed()) {
    tr.split(end + 1, 1, [{ type: paragraph, attrs: unanchored(node) }]).delete(end, end + 1);
  }
  return [from, ...ends.map((end, index) => end + 1 + index)];
}

function intoCode(tr: Transaction, type: NodeType): void {
  const lines = chosenLines(tr);
  const { empty, $from } = tr.selection;
  const first = tr.steps.length;
  for (const line of lines.toReversed()) unlist(tr, line);
  const mapping = tr.mapping.slice(first);
  const runs = runsOf(lines.map((line) => nodeFrom(tr.doc, mapping.map(line + 1) - 1)));
  for (const { from, to } of runs.reverse()) {
    const nodes = tr.doc.slice(from, to).content.content;
    const text = nodes.map(plainText).join("\n");
    const code = type.create(nodes[0].attrs, text ? type.schema.text(text) : null);
    // Code has no marks, so a private note in it can only stay private if all of it is.
    const isPrivate = tr.doc.rangeHasMark(from, to, type.schema.marks.privateNote);
    tr.replaceWith(from, to, isPrivate ? type.schema.nodes.privateBlock.create(null, code) : code);
    const offset = empty ? Math.min($from.parentOffset, text.length) : text.length;
    tr.setSelection(TextSelection.create(tr.doc, from + 1 + Number(isPrivate) + offset));
  }
}

function intoWrapper(tr: Transaction, type: NodeType, attrs: Attrs | undefined, whole: boolean): void {
  let spans: Span[] = chosenBlocks(tr.selection);
  const only = spans.length === 1 ? (spans[0] as Block) : undefined;
  if (only?.node.type === type) return;
  if (only && whole && isWrapper(only.node.type)) {
    retype(tr, only.from, type, attrs);
    return;
  }
  if (only && !isItem(only.node) && !(tr.selection instanceof BlockSelection)) {
    const lines = chosenLines(tr).map((line) => itemFor(tr.doc, line));
    spans = lines.filter((line) => !lines.some(({ from, to }) => from < line.from && line.from < to));
  }
  const first = tr.steps.length;
  const runs = runsOf(spans).map((run) => ({
    ...run,
    listed: Number(isList(tr.doc.resolve(run.from).parent)),
  }));
  for (const run of runs.toReversed()) if (run.listed) isolate(tr, run);
  const mapping = tr.mapping.slice(first);
  const apart = runs.map(({ from, to, listed }) => ({
    from: mapping.map(from) - listed,
    to: mapping.map(to, -1) + listed,
  }));
  for (const run of runsOf(apart).reverse()) {
    rewrap(tr, run, 0, [type.create(attrs)]);
    // One item gives up its bullet for the new look, and a toggle needs a line for its summary.
    const needsLine = spans.length === 1 || type.name === "toggle";
    if (needsLine && isList(tr.doc.nodeAt(run.from + 1))) unlist(tr, run.from + 3);
  }
}

/** "Text" takes a wrapper away only where it would change nothing inside it. */
function wrappersToDrop({ selection }: Transaction, whole: boolean): Block[] {
  const isPlain = (node: Node | null) => node?.type.name === "paragraph";
  return chosenBlocks(selection).filter(({ node, to }) => {
    if (!isWrapper(node.type)) return false;
    if (whole) return isPlain(node.firstChild);
    return node.children.every(isPlain) && selection.to >= to - node.child(node.childCount - 1).nodeSize;
  });
}

function intoLines(tr: Transaction, type: NodeType, attrs: Attrs | undefined, whole: boolean): void {
  const intoList = type.isInGroup("list");
  const dropped = type.name === "paragraph" ? wrappersToDrop(tr, whole) : [];
  const first = tr.steps.length;
  // From the last to the first, so that the places still to come stay right.
  for (const chosen of chosenLines(tr, intoList).reverse()) {
    for (const line of uncode(tr, chosen).reverse()) {
      if (intoList) enlist(tr, line, type);
      else retype(tr, unlist(tr, line), type, attrs);
    }
  }
  for (const { from } of dropped.reverse()) {
    rewrap(tr, nodeFrom(tr.doc, tr.mapping.slice(first).map(from + 1, -1) - 1), 1, []);
  }
}

/** With `whole`, a container's first line means the container, as it does in the block's menu. */
export function turnInto(tr: Transaction, type: NodeType, attrs?: Attrs, whole = false): void {
  const byBlocks = tr.selection instanceof BlockSelection;
  const lines = chosenLines(tr);
  const first = tr.steps.length;
  if (type.spec.code) intoCode(tr, type);
  else if (isWrapper(type)) intoWrapper(tr, type, attrs, whole || byBlocks);
  else intoLines(tr, type, attrs, whole || byBlocks);
  if (!byBlocks || type.spec.code || !lines.length) return;
  const mapping = tr.mapping.slice(first);
  const [from, last] = [lines[0], lastOf(lines)].map((line) => mapping.map(line + 1));
  const end = caretIn(tr.doc, { from: last, to: last + 1 })?.to ?? last;
  tr.setSelection(TextSelection.between(tr.doc.resolve(from === last ? end : from), tr.doc.resolve(end)));
}
