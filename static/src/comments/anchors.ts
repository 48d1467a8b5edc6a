/** Quotes a selection, and finds a quote again, alike in the server's HTML and in the editor. */

export interface Anchor {
  quote: string;
  prefix: string;
  suffix: string;
}

const LONGEST_QUOTE = 1000;
const CONTEXT = 40;
/** A shorter quote could be anywhere by chance, so some of its context must match too. */
const TELLING_LENGTH = 16;
const LEAST_CONTEXT = 3;
const NOT_TEXT = 'button, label, textarea, figcaption, .caret, [data-type="mathBlock"], [data-type="mermaidBlock"]';
const BLOCK = "p, h1, h2, h3, h4, h5, h6, pre, li, td, th, summary, div";

const squeezed = (text: string) => text.replace(/\s+/g, "");
const spaced = (text: string) => text.replace(/\s+/g, " ").replace(/\p{Cs}/gu, "");

function agreement(a: string[], b: string[]): number {
  const differs = a.findIndex((character, at) => character !== b[at]);
  return differs < 0 ? a.length : differs;
}

/** The text under an element as it is now, and where in the DOM each part of it lies. */
export class Prose {
  private text = "";
  private pieces: { node: Text; start: number }[] = [];

  constructor(root: HTMLElement) {
    const accept = (node: Node) => (node instanceof Element && node.matches(NOT_TEXT) ? NodeFilter.FILTER_REJECT : NodeFilter.FILTER_ACCEPT);
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT, accept);
    for (let node; (node = walker.nextNode()); ) {
      if (node instanceof Text) {
        this.pieces.push({ node, start: this.text.length });
        this.text += node.data;
      } else if ((node as Element).matches(`${BLOCK}, br`)) this.text += " ";
    }
  }

  anchorOf(range: Range): Anchor | undefined {
    const inside = this.pieces.filter(({ node }) => range.intersectsNode(node));
    const [first, last] = [inside[0], inside.at(-1)];
    if (!last) return;
    const from = first.start + (first.node === range.startContainer ? range.startOffset : 0);
    const end = last.start + (last.node === range.endContainer ? range.endOffset : last.node.length);
    const to = Math.min(end, from + LONGEST_QUOTE);
    const quote = spaced(this.text.slice(from, to)).trim();
    const [prefix, suffix] = this.around(from, to);
    return quote ? { quote, prefix: spaced(prefix), suffix: spaced(suffix) } : undefined;
  }

  /** Of equal quotes, the one whose surroundings are most like those that it had. */
  find({ quote, prefix, suffix }: Anchor): Range | undefined {
    const words = quote.trim().split(/\s+/).map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
    const [before, after] = [[...squeezed(prefix)].reverse(), [...squeezed(suffix)]];
    let best: [number, number] | undefined;
    let bestScore = quote.length < TELLING_LENGTH ? Math.min(LEAST_CONTEXT, before.length + after.length) - 1 : -1;
    for (const match of words[0] ? this.text.matchAll(new RegExp(words.join("\\s*"), "g")) : []) {
      const span: [number, number] = [match.index, match.index + match[0].length];
      const [left, right] = this.around(...span).map(squeezed);
      const score = agreement(before, [...left].reverse()) + agreement(after, [...right]);
      if (score > bestScore) [best, bestScore] = [span, score];
    }
    return best && this.range(...best);
  }

  /** The first places where a global pattern matches. */
  matches(pattern: RegExp, most: number): Range[] {
    return [...this.text.matchAll(pattern)].slice(0, most).map((match) => this.range(match.index, match.index + match[0].length));
  }

  private around(from: number, to: number): string[] {
    return [this.text.slice(Math.max(0, from - CONTEXT), from), this.text.slice(to, to + CONTEXT)];
  }

  private range(from: number, to: number): Range {
    const [first, last] = [from + 1, to].map((end) => this.pieces.find(({ node, start }) => start + node.length >= end)!);
    const range = new Range();
    range.setStart(first.node, from - first.start);
    range.setEnd(last.node, to - last.start);
    return range;
  }
}
