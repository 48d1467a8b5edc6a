/** What a search in one text matches, and what takes the place of a match. */
import type { Span } from "../comments/anchors";

export interface Query {
  text: string;
  matchCase: boolean;
  wholeWords: boolean;
  isPattern: boolean;
}

export interface Match extends Span {
  /** The matched text, and then that of each group. */
  groups: string[];
}

export interface Replacement extends Span {
  insert: string;
}

/** Stands for a picture or a mention in a line, which no match may take in. */
export const ATOM = "\ufffc";
const LETTER = "[\\p{L}\\p{M}\\p{N}]";

export const literally = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
export const asWholeWord = (source: string) => `(?<!${LETTER})(?:${source})(?!${LETTER})`;

/** Undefined for a regular expression that is not valid. */
export function patternOf({ text, matchCase, wholeWords, isPattern }: Query): RegExp | undefined {
  // Pasted text often has spaces that do not break, and nobody can tell them from others.
  const source = isPattern ? text : literally(text).replaceAll(" ", "[ \u00a0]");
  try {
    return new RegExp(wholeWords ? asWholeWord(source) : source, matchCase ? "gmu" : "gimu");
  } catch {
    return undefined;
  }
}

export function matchesIn(text: string, pattern: RegExp, offset = 0): Match[] {
  return [...text.matchAll(pattern)]
    .filter(([found]) => found && !found.includes(ATOM))
    .map((groups) => ({ from: offset + groups.index, to: offset + groups.index + groups[0].length, groups }));
}

export function replacementOf({ from, to, groups }: Match, typed: string, query: Query): Replacement {
  const expand = (whole: string, name: string) => {
    if (name === "$") return name;
    const number = name === "&" ? 0 : Number(name);
    return number < groups.length ? (groups[number] ?? "") : whole;
  };
  return { from, to, insert: query.isPattern ? typed.replace(/\$([$&\d])/g, expand) : typed };
}
