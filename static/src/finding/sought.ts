/** The words that a search result was opened for. They come in the address, as `?find=`. */
import type { Span } from "../comments/anchors";
import { asWholeWord, literally, type Match, matchesIn } from "./matching";

export const MARKED_MS = 4000;
/** About the length of a result's excerpt. */
const PASSAGE = 200;
const MOST_WORDS = 20;

function takeFromAddress(): string[] {
  const url = new URL(location.href);
  const given = url.searchParams.get("find");
  if (given === null) return [];
  url.searchParams.delete("find");
  history.replaceState(history.state, "", url);
  return given.match(/\S+/g)?.slice(0, MOST_WORDS) ?? [];
}

export const soughtWords = takeFromAddress();

/** As a whole word, unless it only occurs inside others, as in a script without spaces. */
function occurrences(text: string, word: string): Match[] {
  const whole = matchesIn(text, new RegExp(asWholeWord(literally(word)), "giu"));
  return whole.length ? whole : matchesIn(text, new RegExp(literally(word), "giu"));
}

/** The words in the first place that has most of them, and closest together. */
export function soughtIn(text: string): Span[] {
  const hits = soughtWords.flatMap((word) => occurrences(text, word).map((match) => ({ ...match, word })));
  hits.sort((a, b) => a.from - b.from);
  let best: Span[] = [];
  let bestScore = 0;
  hits.forEach(({ from }, first) => {
    const firsts = new Map<string, Span>();
    for (let at = first; at < hits.length && hits[at].from < from + PASSAGE; at++) {
      if (!firsts.has(hits[at].word)) firsts.set(hits[at].word, hits[at]);
    }
    const passage = [...firsts.values()];
    const score = passage.length * PASSAGE - (passage[passage.length - 1].from - from);
    if (score <= bestScore) return;
    best = passage;
    bestScore = score;
  });
  return best;
}
