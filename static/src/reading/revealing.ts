/** Brings a place in a text into sight. */
import { one } from "../lib/dom";

const CLOSED = '[aria-expanded="false"]';
/** What the top bar and the find panel may cover. */
const COVERED_ABOVE = 190;
const COVERED_BELOW = 80;

/** Opens the toggles that hide it, from the outside in, and no others. */
export function unfold(element: Element): void {
  const parent = element.parentElement;
  if (!parent) return;
  unfold(parent);
  if (parent instanceof HTMLDetailsElement && element.localName !== "summary") parent.open = true;
  if (getComputedStyle(element).display !== "none") return;
  const holder = parent.closest<HTMLElement>(`.prose :is(${CLOSED}, :has(> ${CLOSED}))`);
  (holder?.matches(CLOSED) ? holder : holder && one(`:scope > ${CLOSED}`, holder))?.click();
}

export function reveal(range: Range): void {
  const start = range.startContainer;
  const holder = start instanceof Element ? start : start.parentElement;
  if (!holder) return;
  unfold(holder);
  // A wide table scrolls by itself.
  holder.closest("td, th")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  const { top, bottom, height } = range.getBoundingClientRect();
  const visible = visualViewport?.height ?? innerHeight;
  if (height && (top < COVERED_ABOVE || bottom > visible - COVERED_BELOW))
    scrollBy(0, top - Math.max(COVERED_ABOVE, visible * 0.4));
}
