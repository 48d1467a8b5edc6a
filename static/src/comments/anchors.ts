/** Quotes a stretch of a text, and finds it again. */

export interface Anchor {
  quote: string;
  prefix: string;
  suffix: string;
}

export interface Span {
  from: number;
  to: number;
}

const LONGEST_QUOTE = 1000;
const CONTEXT = 40;
/** A shorter quote could be anywhere by chance, so some of its context must match too. */
const TELLING_LENGTH = 16;
const LEAST_CONTEXT = 3;

const squeezed = (text: string) => text.replace(/\s+/g, "");
const spaced = (text: string) => text.replace(/\s+/g, " ").replace(/\p{Cs}/gu, "");

function agreement(a: string[], b: string[]): number {
  const differs = a.findIndex((character, at) => character !== b[at]);
  return differs < 0 ? a.length : differs;
}

const around = (text: string, from: number, to: number) => [
  text.slice(Math.max(0, from - CONTEXT), from),
  text.slice(to, to + CONTEXT),
];

export function anchorAt(text: string, { from, to: end }: Span): Anchor | undefined {
  const to = Math.min(end, from + LONGEST_QUOTE);
  const quote = spaced(text.slice(from, to)).trim();
  const [prefix, suffix] = around(text, from, to).map(spaced);
  return quote ? { quote, prefix, suffix } : undefined;
}

export class Finder {
  constructor(readonly text: string) {}

  /** Of equal quotes, the one whose surroundings are most like those that it had. */
  find({ quote, prefix, suffix }: Anchor): Span | undefined {
    const words = quote
      .trim()
      .split(/\s+/)
      .map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
    const [before, after] = [[...squeezed(prefix)].reverse(), [...squeezed(suffix)]];
    let best: Span | undefined;
    let bestScore =
      quote.length < TELLING_LENGTH ? Math.min(LEAST_CONTEXT, before.length + after.length) - 1 : -1;
    for (const match of words[0] ? this.text.matchAll(new RegExp(words.join("\\s*"), "g")) : []) {
      const span = { from: match.index, to: match.index + match[0].length };
      const [left, right] = around(this.text, span.from, span.to).map(squeezed);
      const score = agreement(before, [...left].reverse()) + agreement(after, [...right]);
      if (score > bestScore) [best, bestScore] = [span, score];
    }
    return best;
  }
}
