/** Reads rendered text, alike in the server's HTML and in the editor. */
import type { Span } from "./anchors";

const NOT_TEXT =
  'button, label, textarea, figcaption, .caret, [data-type="mathBlock"], [data-type="mermaidBlock"], [data-type="mathInline"], [data-type="footnoteRef"], [data-type="tableOfContents"], [data-type="pageEmbed"], [data-type="listView"]';
const BLOCK = "p, h1, h2, h3, h4, h5, h6, pre, li, td, th, summary, div";

/** The text under an element as it is now, and where in the DOM each part of it lies. */
export class Prose {
  text = "";
  private pieces: { node: Text; start: number }[] = [];

  constructor(root: HTMLElement) {
    const accept = (node: Node) =>
      node instanceof Element && node.matches(NOT_TEXT) ? NodeFilter.FILTER_REJECT : NodeFilter.FILTER_ACCEPT;
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT, accept);
    for (let node = walker.nextNode(); node; node = walker.nextNode()) {
      if (node instanceof Text) {
        this.pieces.push({ node, start: this.text.length });
        this.text += node.data;
      } else if ((node as Element).matches(`${BLOCK}, br`)) this.text += " ";
    }
  }

  spanOf(range: Range): Span | undefined {
    const inside = this.pieces.filter(({ node }) => range.intersectsNode(node));
    const [first, last] = [inside[0], inside.at(-1)];
    if (!last) return;
    const from = first.start + (first.node === range.startContainer ? range.startOffset : 0);
    const to = last.start + (last.node === range.endContainer ? range.endOffset : last.node.length);
    return { from, to };
  }

  /** The first places where a global pattern matches. */
  matches(pattern: RegExp, most: number): Range[] {
    return [...this.text.matchAll(pattern)]
      .slice(0, most)
      .map((match) => this.range({ from: match.index, to: match.index + match[0].length }));
  }

  range({ from, to }: Span): Range {
    const [first, last] = [from + 1, to].map((end) =>
      this.pieces.find(({ node, start }) => start + node.length >= end),
    );
    const range = new Range();
    if (first) range.setStart(first.node, from - first.start);
    if (last) range.setEnd(last.node, to - last.start);
    return range;
  }
}
