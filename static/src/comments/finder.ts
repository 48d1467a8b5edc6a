/** Finds a quote again in a text that may have been edited since. */
import search from "approx-string-match";
import type { Anchor, Span } from "./anchors";

const SPACE = /\s+/g;
/** Without these, a quote of Markdown's source and a quote of the same words rendered are alike. */
const MARKUP = /\]\([^\s()]*\)|[\s*_`~#>[|\\-]+|\]/g;

/** Of the scripts that have case, and so spaces between words. */
const TWO_LETTERS = /\p{LC}{2}/u;

/** A shorter quote could be anywhere by chance, so some of its context must match too. */
const TELLING_LENGTH = 14;
const LEAST_AGREEMENT = 3;
/** Shorter context is like too many places to vouch for one. */
const TELLING_CONTEXT = 10;
/** The share of a quote that may differ: with no context to vouch for it, with one side, and with both. */
const TOLERANCE = [0.15, 0.3, 0.45];
/** The shortest quote that may differ at all, with no side to vouch for it and with one. */
const SHORTEST_INEXACT = [22, 7];
/** Two letters swapped are two errors. */
const TYPO = 2;
const MOST_COMPARED = 50;

interface Candidate extends Span {
  errors: number;
}

/** A text without some of its characters, and where each of the others was. */
class Reading {
  text = "";
  private places: number[] = [];

  constructor(
    private whole: string,
    private ignored: RegExp,
  ) {
    let next = 0;
    const keepUpTo = (end: number) => {
      this.text += whole.slice(next, end);
      for (; next < end; next++) this.places.push(next);
    };
    for (const match of whole.matchAll(ignored)) {
      keepUpTo(match.index);
      next += match[0].length;
    }
    keepUpTo(whole.length);
  }

  find(anchor: Anchor, method: (text: string, anchor: Anchor) => Candidate | undefined): Span | undefined {
    const read = (part: string) => part.replace(this.ignored, "");
    const quote = read(anchor.quote);
    const span =
      quote && method(this.text, { quote, prefix: read(anchor.prefix), suffix: read(anchor.suffix) });
    if (!span) return undefined;
    let [from, to] = [this.places[span.from], this.places[span.to - 1] + 1];
    while (span.errors && this.isInWord(from)) from--;
    while (span.errors && this.isInWord(to)) to++;
    return { from, to };
  }

  private isInWord(at: number): boolean {
    return at > 0 && TWO_LETTERS.test(this.whole.slice(at - 1, at + 1));
  }
}

export class Finder {
  private literal: Reading;
  private bare?: Reading;
  private known = new Map<string, Span | undefined>();

  constructor(readonly text: string) {
    this.literal = new Reading(text, SPACE);
  }

  findUnchanged(anchor: Anchor): Span | undefined {
    return this.literal.find(anchor, unchanged);
  }

  find(anchor: Anchor): Span | undefined {
    const key = JSON.stringify([anchor.prefix, anchor.quote, anchor.suffix]);
    if (!this.known.has(key)) this.known.set(key, this.findUnchanged(anchor) ?? this.edited(anchor));
    return this.known.get(key);
  }

  /** The literal text comes last, for a quote of nothing but markup, or of a link's address. */
  private edited(anchor: Anchor): Span | undefined {
    this.bare ??= new Reading(this.text, MARKUP);
    const isLiteral = this.literal.find(anchor, likeliest(exactMatches));
    const found = this.bare.find(anchor, unchanged) ?? this.bare.find(anchor, likeliest(allMatches));
    return isLiteral && (!found || overlap(found, isLiteral)) ? isLiteral : found;
  }
}

const overlap = (a: Span, b: Span) => a.from < b.to && b.from < a.to;

function unchanged(text: string, { prefix, quote, suffix }: Anchor): Candidate | undefined {
  const at = text.indexOf(prefix + quote + suffix);
  return at < 0 ? undefined : { from: at + prefix.length, to: at + prefix.length + quote.length, errors: 0 };
}

function likeliest(candidates: (text: string, anchor: Anchor) => Candidate[]) {
  return (text: string, anchor: Anchor): Candidate | undefined => {
    const onlyIfMoved = hasClosedUp(text, anchor);
    if (onlyIfMoved && anchor.quote.length < TELLING_LENGTH) return undefined;
    const scored = (onlyIfMoved ? exactMatches : candidates)(text, anchor).map((candidate) => ({
      ...candidate,
      score: score(text, anchor, candidate),
    }));
    return scored.filter((each) => each.score > 0).sort((a, b) => b.score - a.score)[0];
  };
}

/** What was on its two sides now touches, so whatever is merely like it is some other sentence. */
function hasClosedUp(text: string, { prefix, suffix }: Anchor): boolean {
  if (prefix.length + suffix.length < TELLING_CONTEXT) return false;
  if (!prefix) return text.startsWith(suffix);
  if (!suffix) return text.endsWith(prefix);
  return text.includes(prefix + suffix);
}

function exactMatches(text: string, anchor: Anchor): Candidate[] {
  const found = [];
  for (let from = text.indexOf(anchor.quote); from >= 0; from = text.indexOf(anchor.quote, from + 1)) {
    const span = { from, to: from + anchor.quote.length };
    found.push({ ...span, errors: 0, agreeing: agreement(text, anchor, span) });
  }
  return found.sort((a, b) => b.agreeing - a.agreeing).slice(0, MOST_COMPARED);
}

function allMatches(text: string, anchor: Anchor): Candidate[] {
  const { prefix, quote, suffix } = anchor;
  const reach = 2 * quote.length + TELLING_CONTEXT;
  const starts = prefix ? placesOf(text, prefix).map(({ to }) => to) : [0];
  const ends = suffix ? placesOf(text, suffix).map(({ from }) => from) : [text.length];
  const gaps = starts.flatMap((from) =>
    ends.filter((to) => to > from && to - from <= reach).map((to) => ({ from, to })),
  );
  const near = (from: number, to: number) =>
    closest(text, quote, mostErrors(quote, 2), Math.max(0, from), to);
  const exact = exactMatches(text, anchor);
  return [
    ...(exact.length ? exact : closest(text, quote, mostErrors(quote, 1))),
    ...starts.flatMap((from) => near(from, from + reach)),
    ...ends.flatMap((to) => near(to - reach, to)),
    ...gaps.flatMap((gap) => filling(text, quote, gap)),
  ];
}

function closest(text: string, pattern: string, errors: number, from = 0, to = text.length): Candidate[] {
  const found = search(text.slice(from, to), pattern, errors).slice(0, MOST_COMPARED);
  return found.map((match) => ({ from: from + match.start, to: from + match.end, errors: match.errors }));
}

function placesOf(text: string, context: string): Candidate[] {
  return context.length < LEAST_AGREEMENT ? [] : closest(text, context, Math.floor(context.length / 4));
}

/** All that is between the two sides, unless the quote is plainly only a part of that. */
function filling(text: string, quote: string, { from, to }: Span): Candidate[] {
  const [errors, gained] = [distance(text.slice(from, to), quote), to - from - quote.length];
  return gained > 2 * errors ? [] : [{ from, to, errors: Math.max(errors, gained) }];
}

/** How many errors the best match of the pattern has. */
const distance = (text: string, pattern: string) =>
  search(text, pattern, pattern.length)[0]?.errors ?? pattern.length;

function mostErrors(quote: string, vouching: number): number {
  const share = Math.floor(quote.length * TOLERANCE[vouching]);
  if (vouching === 2) return Math.min(Math.max(share, TYPO), quote.length - 1);
  return quote.length >= SHORTEST_INEXACT[vouching] ? share : 0;
}

/** How many characters of its context are next to it, unchanged. */
function agreement(text: string, { prefix, suffix }: Anchor, { from, to }: Span): number {
  let before = 0;
  let after = 0;
  while (before < prefix.length && text[from - before - 1] === prefix.at(-before - 1)) before++;
  while (after < suffix.length && text[to + after] === suffix[after]) after++;
  return before + after;
}

/** Zero for a place that is not to be believed. */
function score(text: string, anchor: Anchor, candidate: Candidate): number {
  const { prefix, quote, suffix } = anchor;
  const { from, to, errors } = candidate;
  const context = prefix.length + suffix.length;
  const agreeing = agreement(text, anchor, candidate);
  const sides = [
    { part: prefix, here: text.slice(Math.max(0, from - 1.5 * prefix.length), from) },
    { part: suffix, here: text.slice(to, to + 1.5 * suffix.length) },
  ].map(({ part, here }) => ({
    length: part.length,
    likeness: part ? 1 - distance(here, part) / part.length : 1,
  }));
  const telling = (least: number) =>
    sides.filter((side) => side.length >= TELLING_CONTEXT && side.likeness >= least).length;
  // At the start or the end of a text, a side is short.
  const isInPlace = agreeing === context && context >= LEAST_AGREEMENT;
  const vouching = context ? (isInPlace ? 2 : telling(0.75)) : Number(quote.length >= TELLING_LENGTH);
  const isBelieved = errors
    ? to > from && errors <= mostErrors(quote, vouching)
    : quote.length >= TELLING_LENGTH || agreeing >= Math.min(LEAST_AGREEMENT, context) || telling(0.6) > 0;
  if (!isBelieved) return 0;
  const surroundings =
    sides.reduce((sum, side) => sum + side.likeness * side.length, agreeing / 2) / (context || 1);
  return 1 - errors / Math.max(quote.length, TELLING_LENGTH) + surroundings;
}
