/** Merges two changes to one text: line by line, then word by word where both changed a line. */
import { diff3Merge } from "node-diff3";

export interface Overlap {
  mine: string;
  theirs: string;
}
export type Piece = string | Overlap;

/** Blank lines go with the line before, because many equal tokens make the comparison slow. */
const LINES = /[^\n]*\n+|[^\n]+/g;
const WORDS = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|\s*[^\s\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]+|\s+/gu;
const MOST_WORDS = 5000;

function mergeBy(pattern: RegExp, texts: string[], overlap: (base: string, mine: string, theirs: string) => Piece): Piece[] {
  const lists = texts.map((text): string[] => text.match(pattern) ?? []);
  const shortest = Math.min(...lists.map((list) => list.length));
  const agree = (at: number) => lists.every((list) => list.at(at) === lists[0].at(at));
  let [head, tail] = [0, 0];
  while (head < shortest && agree(head)) head++;
  while (head + tail < shortest && agree(-1 - tail)) tail++;
  const [base, mine, theirs] = lists.map((list) => list.slice(head, list.length - tail));
  const middle = diff3Merge(mine, base, theirs).map(({ ok, conflict }) =>
    conflict ? overlap(conflict.o.join(""), conflict.a.join(""), conflict.b.join("")) : ok!.join(""),
  );
  return [lists[0].slice(0, head).join(""), ...middle, lists[0].slice(lists[0].length - tail).join("")];
}

export const isSettled = (pieces: Piece[]): pieces is string[] => pieces.every((piece) => typeof piece === "string");

export function merge(base: string, mine: string, theirs: string): Piece[] {
  return mergeBy(LINES, [base, mine, theirs], (...lines) => {
    const whole = { mine: lines[1], theirs: lines[2] };
    if (lines.some((text) => (text.match(WORDS)?.length ?? 0) > MOST_WORDS)) return whole;
    const words = mergeBy(WORDS, lines, () => whole);
    return isSettled(words) ? words.join("") : whole;
  });
}
