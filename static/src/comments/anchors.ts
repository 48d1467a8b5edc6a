/** Quotes a stretch of a text, with enough on either side to find it again. */

export interface Anchor {
  quote: string;
  prefix: string;
  suffix: string;
}

/** Where a thread is: what it quoted, and how that last read if it has been edited since. */
export interface Quoted extends Anchor {
  reworded?: Partial<Anchor>;
}

export interface Span {
  from: number;
  to: number;
}

const LONGEST_QUOTE = 1000;
const CONTEXT = 40;

const spaced = (text: string) => text.replace(/\s+/g, " ").replace(/\p{Cs}/gu, "");

export function anchorAt(text: string, { from, to: end }: Span): Anchor | undefined {
  const to = Math.min(end, from + LONGEST_QUOTE);
  const quote = spaced(text.slice(from, to)).trim();
  const prefix = spaced(text.slice(Math.max(0, from - CONTEXT), from));
  const suffix = spaced(text.slice(to, to + CONTEXT));
  return quote ? { quote, prefix, suffix } : undefined;
}
