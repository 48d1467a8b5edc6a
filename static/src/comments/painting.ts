/** Shows in the page what the threads are about, without touching its DOM, which the editor owns. */
import { all, one } from "../lib/dom";
import { type Anchor, Prose } from "./anchors";

const SETTLE_MS = 150;

const ranges = new Map<string, Range>();
let chosen: string | undefined;
let pending: Anchor | undefined;
let waiting = 0;

export const prose = () => new Prose(one("#editor .prose") ?? one("#editor")!);

export function paint(): void {
  const threads = all(".thread");
  const text = pending || threads.some(({ dataset }) => dataset.quote) ? prose() : undefined;
  ranges.clear();
  let current = pending && text!.find(pending);
  for (const thread of threads) {
    const { thread: id, quote, state } = thread.dataset;
    const range = quote ? text!.find(thread.dataset as unknown as Anchor) : undefined;
    thread.toggleAttribute("data-gone", Boolean(quote && !range));
    thread.toggleAttribute("data-chosen", id === chosen);
    if (range && (state === "open" || id === chosen)) ranges.set(id!, range);
    if (id === chosen) current = range;
  }
  // A browser without the API still has the quotes in the panel.
  CSS.highlights?.set("comment", new Highlight(...ranges.values()));
  CSS.highlights?.set("chosen-comment", new Highlight(...(current ? [current] : [])));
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
  const covers = (box: DOMRect) => x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
  const under = [...ranges].filter(([, range]) => [...range.getClientRects()].some(covers));
  return under.sort(([, a], [, b]) => String(a).length - String(b).length)[0]?.[0];
}

export function scrollToQuote(id: string): void {
  const holder = ranges.get(id)?.startContainer.parentElement;
  for (let toggle = holder?.closest("details"); toggle; toggle = toggle.parentElement!.closest("details")) toggle.open = true;
  holder?.scrollIntoView({ block: "start" });
}

const paintSoon = () => (waiting ||= setTimeout(() => ((waiting = 0), paint()), SETTLE_MS));
new MutationObserver(paintSoon).observe(one("#page")!, { childList: true, characterData: true, subtree: true });
