/** Shows in the text what the threads are about. */
import { all, one } from "../lib/dom";
import { type Anchor, anchorAt, type Quoted } from "./anchors";
import { Finder } from "./finder";
import { anchors, drawnAnchors } from "./panel";
import { locate } from "./rewording";
import { currentSurface, editors, type Mark, type Surface, shownText } from "./surfaces";

const SETTLE_MS = 150;
/** In a very long text, painting takes at most about this share of the time. */
const BUSY_SHARE = 0.1;

let surface: Surface | undefined;
let finder: Finder | undefined;
let marks: Mark[] = [];
let chosen: string | undefined;
let pending: Anchor | undefined;
let isWaiting = false;
let tookMs = 0;

export function selectedAnchor(): Anchor | undefined {
  const text = currentSurface();
  const span = text?.selection();
  return text && span && anchorAt(text.text, span);
}

export function paint(): void {
  const began = performance.now();
  const wanted = new Map([...anchors, ...drawnAnchors()]);
  if (pending) wanted.set("", pending);
  const found = wanted.size || marks.length ? located(wanted) : [];
  marks = found.filter((mark) => anchors.has(mark.id) || mark.chosen);
  surface?.mark(marks);
  for (const thread of all(".thread")) {
    const id = thread.dataset.thread ?? "";
    thread.toggleAttribute(
      "data-gone",
      Boolean(surface) && wanted.has(id) && !found.some((mark) => mark.id === id),
    );
    thread.toggleAttribute("data-chosen", id === chosen);
  }
  tookMs = performance.now() - began;
}

function located(wanted: Map<string, Quoted>): Mark[] {
  surface = currentSurface();
  if (!surface) return [];
  if (finder?.text !== surface.text) finder = new Finder(surface.text);
  return [...wanted].flatMap(([id, anchor]) => {
    const span = finder && locate(finder, id, anchor);
    return span ? [{ ...span, id, chosen: id === (chosen ?? "") }] : [];
  });
}

export function choose(id?: string): void {
  chosen = id;
  paint();
}

/** The text that a comment is being written about. */
export function paintPending(anchor?: Anchor): void {
  pending = anchor;
  choose();
}

export function threadAt(x: number, y: number): string | undefined {
  paint();
  const under = marks.filter((mark) => mark.id && surface?.covers(mark, x, y));
  return under.sort((a, b) => a.to - a.from - (b.to - b.from))[0]?.id;
}

export function scrollToQuote(id: string): void {
  choose(id);
  const mark = marks.find((each) => each.id === id);
  if (mark) surface?.reveal(mark);
}

function paintSoon(): void {
  const settled = () => {
    isWaiting = false;
    paint();
  };
  if (!isWaiting) setTimeout(settled, Math.max(SETTLE_MS, tookMs / BUSY_SHARE));
  isWaiting = true;
}

/** Marking an editor's source changes its DOM, so it tells of its changes itself. */
function noticeChanges(changes: MutationRecord[]): void {
  const element = shownText();
  if (changes.some(({ type }) => type === "attributes") || !(element && editors.has(element))) paintSoon();
}

const holder = one("[data-quotable]")?.parentElement;
if (holder)
  new MutationObserver(noticeChanges).observe(holder, {
    childList: true,
    characterData: true,
    subtree: true,
    attributeFilter: ["hidden"],
  });
document.addEventListener("source-changed", paintSoon);
document.addEventListener("threads-drawn", paint);
