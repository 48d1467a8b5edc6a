/** Keeps a thread with a passage that is rewritten bit by bit, until nothing of its quote is left. */
import { api } from "../lib/api";
import { type Anchor, anchorAt, type Quoted, type Span } from "./anchors";
import type { Finder } from "./finder";

const PAUSE_MS = 1500;
/** A passage that is being deleted letter by letter is not followed down to its last few. */
const TELLING_LENGTH = 14;

/** By thread: how its passage read when it was last found. */
const latest = new Map<string, Anchor>();
const unsent = new Map<string, Anchor>();
let waiting = 0;

function isTypingInText(): boolean {
  const focused = document.activeElement;
  return (
    focused instanceof HTMLElement && focused.isContentEditable && Boolean(focused.closest("[data-quotable]"))
  );
}

/** If this fails, the thread still has its quote, and the next edit tries again. */
function send(): void {
  for (const [id, passage] of unsent)
    api("PUT", `/api/threads/${id}/passage`, passage, { keepalive: true }).catch(() => {});
  unsent.clear();
}

function remember(id: string, quoted: Quoted, now: Anchor): void {
  const before = latest.get(id);
  if (now.quote.length < Math.min(TELLING_LENGTH, quoted.quote.length)) return;
  latest.set(id, now);
  const isNews = before && JSON.stringify(before) !== JSON.stringify(now);
  if (!isNews || now.quote === quoted.quote || !isTypingInText()) return;
  unsent.set(id, now);
  clearTimeout(waiting);
  waiting = setTimeout(send, PAUSE_MS);
}

/** The quote counts while it stands as it was, so a thread also returns with an earlier version. */
export function locate(finder: Finder, id: string, quoted: Quoted): Span | undefined {
  const { quote = "", prefix = "", suffix = "" } = quoted.reworded ?? {};
  const later = [latest.get(id), quote ? { quote, prefix, suffix } : undefined];
  const readings = [quoted, ...later.filter((each) => each !== undefined)];
  let span: Span | undefined;
  for (const each of readings) span ??= finder.findUnchanged(each);
  for (const each of readings) span ??= finder.find(each);
  const now = span && id ? anchorAt(finder.text, span) : undefined;
  if (now) remember(id, quoted, now);
  return span;
}

addEventListener("pagehide", send);
