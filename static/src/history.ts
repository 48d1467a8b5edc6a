/** A history screen opens at what it is about: the chosen version, and the words that were sought or changed. */
import { Prose } from "./comments/prose";
import { all, one } from "./lib/dom";

const MOST_MARKED = 200;
/** Of removals that have so many characters, the first is shown. Shorter ones may be corrections. */
const SENTENCE = 60;

/** Where the words that were sought are, whatever their case and punctuation. */
function sought(diff: HTMLElement): Range[] {
  const words = new URLSearchParams(location.search).get("q")?.match(/[\p{L}\p{M}\p{N}]+/gu);
  if (!words) return [];
  const pattern = words.map((word) => [...word].join("['’]?")).join("[^\\p{L}\\p{M}\\p{N}]*");
  return new Prose(diff).matches(new RegExp(pattern, "giu"), MOST_MARKED);
}

function pointOfInterest(diff: HTMLElement, matches: Range[]): Range | HTMLElement | null {
  const size = (removal: HTMLElement) => Math.min(SENTENCE, removal.textContent.length);
  const lost = matches.find((match) => match.startContainer.parentElement?.closest("del"));
  return lost ?? matches[0] ?? all("del", diff).sort((a, b) => size(b) - size(a))[0] ?? one("ins", diff);
}

function showChosenVersion(list: HTMLElement): void {
  const chosen = one("[aria-current]", list);
  if (!chosen) return;
  const hidden = chosen.getBoundingClientRect().bottom - list.getBoundingClientRect().bottom;
  if (hidden > 0) list.scrollTop += hidden + 12;
}

function showPointOfInterest(diff: HTMLElement): void {
  const matches = sought(diff);
  CSS.highlights?.set("sought", new Highlight(...matches));
  const top = pointOfInterest(diff, matches)?.getBoundingClientRect().top ?? 0;
  if (top >= innerHeight - 80) scrollBy(0, top - innerHeight * 0.3);
}

const versions = one("#history .versions");
if (versions) showChosenVersion(versions);
const diff = one("#history .diff");
if (diff) void document.fonts.ready.then(() => showPointOfInterest(diff));
