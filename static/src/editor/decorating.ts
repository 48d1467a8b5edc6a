/** Decorations that follow from a top-level block alone, and so are worked out only for blocks that change. */
import type { Node } from "@tiptap/pm/model";
import { Plugin } from "@tiptap/pm/state";
import { Mapping, StepMap } from "@tiptap/pm/transform";
import { type Decoration, DecorationSet } from "@tiptap/pm/view";

type Decorate = (block: Node, position: number) => Decoration[];

function decorated(blocks: readonly Node[], start: number, decorate: Decorate): Decoration[] {
  let end = start;
  return blocks.flatMap((block) => {
    end += block.nodeSize;
    return decorate(block, end - block.nodeSize);
  });
}

/** Someone else's change comes as a step over the whole text. Only the blocks' identities say what it touched. */
export function changedBlocks(old: Node, doc: Node): { from: number; to: number; blocks: Node[] } {
  const shortest = Math.min(old.childCount, doc.childCount);
  let head = 0;
  let tail = 0;
  let from = 0;
  let to = doc.content.size;
  while (head < shortest && old.child(head) === doc.child(head)) from += doc.child(head++).nodeSize;
  while (head + tail < shortest && old.children.at(-1 - tail) === doc.children.at(-1 - tail))
    to -= doc.child(doc.childCount - ++tail).nodeSize;
  return { from, to, blocks: doc.children.slice(head, doc.childCount - tail) };
}

function updated(set: DecorationSet, old: Node, doc: Node, decorate: Decorate): DecorationSet {
  const { from, to, blocks } = changedBlocks(old, doc);
  const oldTo = old.content.size - (doc.content.size - to);
  const stale = set.find(from, oldTo).filter((each) => each.to > from && each.from < oldTo);
  const shift = new StepMap([from, oldTo - from, to - from]);
  const fresh = decorated(blocks, from, decorate);
  return set
    .remove(stale)
    .map(new Mapping([shift]), doc)
    .add(doc, fresh);
}

/** A transaction with the meta named by `redrawOn` has every block decorated anew. */
export function blockDecorations(decorate: Decorate, redrawOn?: string): Plugin<DecorationSet> {
  const whole = (doc: Node) => DecorationSet.create(doc, decorated(doc.children, 0, decorate));
  const plugin: Plugin<DecorationSet> = new Plugin({
    state: {
      init: (_, { doc }) => whole(doc),
      apply(tr, set) {
        if (redrawOn && tr.getMeta(redrawOn)) return whole(tr.doc);
        return tr.docChanged ? updated(set, tr.before, tr.doc, decorate) : set;
      },
    },
    props: { decorations: (state) => plugin.getState(state) },
  });
  return plugin;
}
