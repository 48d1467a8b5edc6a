/** Which threads the panel shows, and redrawing them from the server. */
import { api } from "../lib/api";
import { all, one } from "../lib/dom";
import { isInUse } from "../lib/screen";
import type { Quoted } from "./anchors";
import { dock, showCounts } from "./signs";

interface View {
  thing: string;
  state: string;
  /** How often older threads have been asked for. */
  batches: number;
  /** One that is drawn in full, however old it is. */
  thread: string;
}

const RETRY_MS = 1000;

export const panel = one("#comments") as HTMLElement;
/** The address of what the screen shows. The panel may be showing a part of it. */
export const ownThing = panel.dataset.thing ?? "";
/** Of all its open threads, drawn or not. */
export const anchors = new Map<string, Quoted>();

export const view: View = { thing: ownThing, state: "open", batches: 0, thread: "" };

const drawn = () => one("#threads")?.dataset ?? {};
export const shownThing = () => drawn().thing ?? ownThing;
export const showsResolved = () => drawn().state === "resolved";
export const isWritable = () => "writable" in drawn();

/** By thread. */
export function drawnAnchors(): [string, Quoted][] {
  const quoting = shownThing() === ownThing ? all('.thread:not([data-quote=""])') : [];
  return quoting.map(({ dataset: { thread = "", quote = "", prefix = "", suffix = "", reworded } }) => [
    thread,
    { quote, prefix, suffix, reworded: JSON.parse(reworded || "{}") },
  ]);
}

let latest = 0;
let drawing: Promise<void>;

export function show(change: Partial<View> = {}): Promise<void> {
  const isOther = (change.thing ?? view.thing) !== view.thing || (change.state ?? view.state) !== view.state;
  Object.assign(view, isOther && { batches: 0, thread: "" }, change);
  panel.hidden = false;
  place();
  return redraw();
}

const home = panel.parentElement as HTMLElement;
export const isDocked = () => panel.parentElement !== home;

export function place(): void {
  const holder = dock?.thing === view.thing ? dock.holder : home;
  if (panel.parentElement === holder) return;
  // Another thing's threads must not show there meanwhile.
  panel.toggleAttribute("data-waiting", holder !== home && shownThing() !== view.thing);
  holder.append(panel);
}

export function redraw(): Promise<void> {
  latest += 1;
  drawing = draw(latest);
  return drawing;
}

async function draw(turn: number): Promise<void> {
  const query = new URLSearchParams({ ...view, batches: String(view.batches), screen: ownThing });
  const [response, summary] = await Promise.all([
    fetch(`/parts/comments?${query}`).catch(() => null),
    fetchSummary(),
  ]);
  const html = response?.ok && !response.redirected && (await response.text());
  if (turn !== latest) return drawing;
  if (response?.status === 404 && view.thing !== ownThing && !isDocked())
    return show({ thing: ownThing, state: "open" });
  if (summary) adopt(summary);
  if (html) replaceParts(new DOMParser().parseFromString(html, "text/html"));
  if (html) panel.removeAttribute("data-waiting");
  one('[data-action="show-resolved"]')?.setAttribute("aria-pressed", String(showsResolved()));
  document.dispatchEvent(new Event("threads-drawn"));
}

function replaceParts(fresh: Document): void {
  const focused = panel.contains(document.activeElement) && document.activeElement;
  for (const part of all("#comments-about, #threads")) {
    if (isInUse(part)) setTimeout(redraw, RETRY_MS);
    else part.replaceWith(fresh.getElementById(part.id) ?? part);
  }
  if (focused && !focused.isConnected && !focused.closest(".composer"))
    (document.getElementById(focused.id) ?? panel).focus({ preventScroll: true });
}

interface Summary {
  anchors: (Quoted & { id: string })[];
  inside: Record<string, number>;
}

const fetchSummary = () => api<Summary>("GET", `/api/threads/summary?thing=${ownThing}`).catch(() => null);

function adopt(summary: Summary): void {
  anchors.clear();
  for (const anchor of summary.anchors) anchors.set(anchor.id, anchor);
  showCounts(summary.inside);
}

/** The screen came with the newest threads, which as a rule are all there is to mark. */
export async function start(): Promise<void> {
  for (const [id, anchor] of drawnAnchors()) anchors.set(id, anchor);
  const isComplete = one("[data-quotable]") && !one("#older-threads");
  const summary = isComplete ? null : await fetchSummary();
  if (summary && !latest) adopt(summary);
  document.dispatchEvent(new Event("threads-drawn"));
}
