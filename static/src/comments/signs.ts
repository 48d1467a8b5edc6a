/** The signs on the parts of a thing, such as a list's rows, that have open threads. */
import { all, h, icon } from "../lib/dom";
import { counted } from "../lib/numbers";

let counts: Record<string, number> = {};

function update(sign: HTMLElement): HTMLElement {
  const count = openThreadsOn(sign.dataset.thing ?? "");
  sign.hidden = !count;
  sign.title = sign.ariaLabel = counted(count, "open thread");
  sign.replaceChildren(...(count ? [icon("message-square"), String(count)] : []));
  return sign;
}

export const commentSign = (address: string) =>
  update(
    h("button", {
      type: "button",
      class: "comment-sign",
      tabindex: -1,
      "data-action": "comments-on",
      "data-thing": address,
    }),
  );

export const openThreadsOn = (address: string) => counts[address] ?? 0;

export function showCounts(fresh: Record<string, number>): void {
  counts = fresh;
  all(".comment-sign").forEach(update);
}

export interface Dock {
  thing: string;
  holder: HTMLElement;
}

/** A part of what is open, such as a row, that has room for its own comments. */
export let dock: Dock | undefined;

export function dockComments(place: Dock | undefined): void {
  dock = place;
  document.dispatchEvent(new Event("comments-docked"));
}

/** Opens the panel on a part of what is open. */
export const openComments = (address: string) =>
  document.dispatchEvent(new CustomEvent("comments-on", { detail: address }));
