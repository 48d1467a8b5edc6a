/** The views of lists in a page. The lists' code is loaded only where there is one. */
import { all, h } from "../lib/dom";

interface Shown {
  element: HTMLElement;
  destroy(): void;
}

const PLACES = '[data-type="listView"][data-list]';

export function liveView(listId: string, viewId: string): Shown {
  const element = h("div", { class: "list-in-page", tabindex: -1 }, h("p", { class: "muted" }, "Loading…"));
  const mounting = import("../lists/mount").then(
    ({ mountList }) => mountList(element, { listId, viewId: viewId || null, embedded: true }),
    () =>
      element.replaceChildren(h("p", { class: "muted" }, "This list could not be loaded. Reload to see it.")),
  );
  return { element, destroy: () => void mounting.then((mounted) => mounted?.destroy()) };
}

/** An element that leaves the document for a moment loses its focus and how far it was scrolled. */
const scrolled = new WeakMap<Element, [number, number]>();
let lastUsed: EventTarget | null = null;

function noteScroll({ target }: Event): void {
  if (target instanceof Element) scrolled.set(target, [target.scrollLeft, target.scrollTop]);
}

function putBack(element: HTMLElement, place: HTMLElement): void {
  place.replaceChildren(element);
  element.addEventListener("scroll", noteScroll, { capture: true });
  for (const part of all("*", element)) {
    const [left, top] = scrolled.get(part) ?? [];
    if (left || top) part.scrollTo({ left, top, behavior: "instant" });
    if (part === lastUsed && document.activeElement === document.body) part.focus({ preventScroll: true });
  }
}

document.addEventListener("focusin", ({ target }) => {
  lastUsed = target;
});

let shown = new Map<string, Shown>();

/** For a page without an editor. Its text is drawn anew after any change, and the views are kept through that. */
export function showViews(): void {
  const before = shown;
  shown = new Map();
  for (const place of all(`#page > .column > #editor ${PLACES}`)) {
    const { list = "", view = "" } = place.dataset;
    let key = `${list} ${view}`;
    while (shown.has(key)) key += "+";
    const own = before.get(key) ?? liveView(list, view);
    shown.set(key, own);
    before.delete(key);
    if (own.element.parentElement !== place) putBack(own.element, place);
  }
  for (const gone of before.values()) gone.destroy();
}

/** A live view holds only the rows that are in sight. Printing does not wait, so the request must. */
function addPrintedTable(place: HTMLElement): void {
  const { list = "", view = "" } = place.dataset;
  const request = new XMLHttpRequest();
  request.open("GET", `/parts/list-view?${new URLSearchParams({ list, view })}`, false);
  try {
    request.send();
  } catch {
    return; // Offline, it is printed as it is on the screen.
  }
  if (request.status !== 200 || !request.responseURL.includes("/parts/list-view?")) return;
  const { body } = new DOMParser().parseFromString(request.responseText, "text/html");
  place.prepend(h("div", { class: "printed-view" }, ...body.childNodes));
}

function removePrintedTables(): void {
  for (const table of all(".printed-view")) table.remove();
}

addEventListener("beforeprint", () => {
  removePrintedTables();
  all(`${PLACES}:has(.list-in-page)`).forEach(addPrintedTable);
});
addEventListener("afterprint", removePrintedTables);
