/** A history screen opens at what it is about: the chosen version, and the words that were sought or changed. */
import { all, one } from "./lib/dom";

const BLOCKS = ":is(p, h1, h2, h3, h4, h5, h6, pre, figure, del)";
/** Of removals that have so many characters, the first is shown. Shorter ones may be corrections. */
const SENTENCE = 60;

function plain(text: string): string {
  const bare = text.normalize("NFKD").toLowerCase();
  return bare.replace(/[^\p{L}\p{N}]+/gu, "");
}

function pointOfInterest(diff: HTMLElement): HTMLElement | null | undefined {
  const sought = plain(new URLSearchParams(location.search).get("q") ?? "");
  if (sought) {
    const matches = all(BLOCKS, diff).filter((block) => plain(block.textContent).includes(sought));
    const match = matches.find((block) => block.closest("del")) ?? matches[0];
    if (match) return match;
  }
  const size = (removal: HTMLElement) => Math.min(SENTENCE, removal.textContent.length);
  return all("del", diff).sort((a, b) => size(b) - size(a))[0] ?? one("ins", diff);
}

function showChosenVersion(list: HTMLElement): void {
  const chosen = one("[aria-current]", list);
  if (!chosen) return;
  const hidden = chosen.getBoundingClientRect().bottom - list.getBoundingClientRect().bottom;
  if (hidden > 0) list.scrollTop += hidden + 12;
}

function showPointOfInterest(diff: HTMLElement): void {
  const point = pointOfInterest(diff);
  if (!point || point.getBoundingClientRect().top < innerHeight - 80) return;
  point.style.scrollMarginTop = "30vh";
  point.scrollIntoView({ block: "start" });
}

const versions = one("#history .versions");
if (versions) showChosenVersion(versions);
const diff = one("#history .diff");
if (diff) void document.fonts.ready.then(() => showPointOfInterest(diff));
