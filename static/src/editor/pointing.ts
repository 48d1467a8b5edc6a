/** Which block is at a point on the screen, also when the point is in the margin. */
import type { EditorView } from "@tiptap/pm/view";
import { type Block, blockFor, hasLeadingLine, isBlock, isItem, isTable, type Span } from "./structure";

export interface Point {
  clientX: number;
  clientY: number;
}

export const elementOf = (view: EditorView, { from }: Pick<Span, "from">) =>
  view.nodeDOM(from) as HTMLElement;

/** An item's box includes its bullet. */
export function boxOf(view: EditorView, block: Block): DOMRect {
  const element = elementOf(view, block);
  const { top, height } = element.getBoundingClientRect();
  const { left, width } = ((isItem(block.node) && element.parentElement) || element).getBoundingClientRect();
  return new DOMRect(left, top, width, height);
}

const gap = (at: number, from: number, to: number) => Math.max(from - at, at - to, 0);

function nearestChild(view: EditorView, parent: Block, { clientX, clientY }: Point): Block | undefined {
  let nearest: Block | undefined;
  let least = Infinity;
  let from = parent.from + 1;
  for (const node of parent.node.children) {
    const child = { node, from, to: from + node.nodeSize };
    from = child.to;
    const box = elementOf(view, child).getBoundingClientRect();
    if (!box.height) continue;
    // Only columns stand side by side. Among blocks, a wide one must not draw the pointer to itself.
    const sideways = node.type.isInGroup("block") ? 0 : gap(clientX, box.left, box.right);
    const distance = gap(clientY, box.top, box.bottom) + sideways;
    if (distance < least) [nearest, least] = [child, distance];
    else if (box.top > clientY) break;
  }
  return nearest;
}

/** The blocks at a point, from the outermost to the innermost. */
function blocksAt(view: EditorView, point: Point): Block[] {
  const { doc } = view.state;
  const blocks: Block[] = [];
  let inner = nearestChild(view, { node: doc, from: -1, to: doc.content.size }, point);
  while (inner) {
    const { node, from } = inner;
    if (isBlock(node) && blockFor(doc, from).from === from) blocks.push(inner);
    if (node.isTextblock || node.isAtom || isTable(node)) break;
    inner = nearestChild(view, inner, point);
    // A container that begins with a list or a picture is taken by its upper edge.
    if (inner && isBlock(node) && inner.from === from + 1 && point.clientY < boxOf(view, inner).top) break;
  }
  return blocks;
}

export const blockAt = (view: EditorView, point: Point) => blocksAt(view, point).at(-1);

export interface Gap {
  at: number;
  /** Where to draw it. */
  line: DOMRect;
}

/** The place between blocks that is nearest to a point. From beside a container, it is not inside it. */
export function gapAt(view: EditorView, point: Point): Gap | undefined {
  const blocks = blocksAt(view, point);
  const block = blocks.find((each) => point.clientX < boxOf(view, each).left) ?? blocks.at(-1);
  if (!block) return undefined;
  const beside = (neighbour: Block, side: "top" | "bottom"): Gap => {
    const box = boxOf(view, neighbour);
    const line = new DOMRect(box.left, box[side] + (side === "top" ? -3 : 3), box.width, 0);
    return { at: side === "top" ? neighbour.from : neighbour.to, line };
  };
  const isUpper = ({ top, height }: DOMRect) => point.clientY < top + height / 2;
  const box = boxOf(view, block);
  if (hasLeadingLine(block.node) && point.clientX >= box.left) {
    const node = block.node.child(0);
    const leading = { node, from: block.from + 1, to: block.from + 1 + node.nodeSize };
    const showsMore = block.node.childCount > 1 && elementOf(view, { from: leading.to }).offsetHeight > 0;
    if (showsMore) return isUpper(boxOf(view, leading)) ? beside(block, "top") : beside(leading, "bottom");
  }
  return beside(block, isUpper(box) ? "top" : "bottom");
}
