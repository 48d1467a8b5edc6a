/** Keeps the server-drawn screen current. */
import { all } from "./dom";

const IN_USE = '.dragged, .renaming, [aria-expanded="true"]:not(.twisty, .fold)';
const MOST_REMEMBERED = 60; // Cookies are small.

let latest = 0;
let drawing: Promise<void>;
const unsaved = new Set<() => Promise<void>>();

/** Redraws each part marked `data-live` from the server, and leaves the rest, such as an editor, alone. */
export const refresh = (): Promise<void> => (drawing = redraw(++latest));

async function redraw(turn: number): Promise<void> {
  const headers: HeadersInit = document.getElementById("page-data") ? { "X-Has-Editor": "1" } : {};
  const response = await fetch(location.href, { headers }).catch(() => null);
  const html = response?.ok && !response.redirected && (await response.text());
  if (turn !== latest) return drawing; // Whoever waits for this one expects a fresh screen afterwards.
  if (!html) return;
  const fresh = new DOMParser().parseFromString(html, "text/html");
  const focused = document.activeElement?.id;
  for (const part of all("[data-live]")) {
    const replacement = fresh.getElementById(part.id);
    if (!replacement || replacement.isEqualNode(part) || isBeingTypedIn(part)) continue;
    if (!part.querySelector(IN_USE)) part.replaceWith(replacement);
    else setTimeout(() => turn === latest && refresh(), 1000);
  }
  if (focused && document.activeElement === document.body) document.getElementById(focused)?.focus();
  document.dispatchEvent(new Event("refreshed"));
}

/** Replacing it now would disturb its user. */
export const isInUse = (part: HTMLElement) => isBeingTypedIn(part) || Boolean(part.querySelector(IN_USE));

function isBeingTypedIn(part: HTMLElement): boolean {
  const field = part.querySelector<HTMLInputElement>(":is(textarea, input):focus");
  return Boolean(field && field.type !== "checkbox" && (field.type === "date" || field.value !== field.defaultValue));
}

let staying = Promise.resolve(true);

/** For a request after which the screen is left. The news of what it did may come before its reply. */
export function leavingAfter<T>(request: Promise<T>): Promise<T> {
  staying = request.then(() => false, () => true);
  return request;
}

/** For news that outdates the whole screen. */
export const reloadIfStaying = () => void staying.then((stays) => stays && location.reload());

/** An editor registers how to send what it holds. */
export const savesWith = (flush: () => Promise<void>) => unsaved.add(flush);

/** For actions that need the server to have the latest text first. */
export const saved = () => Promise.all([...unsaved].map((flush) => flush()));

export function remember(cookie: string, value: string): void {
  document.cookie = `${cookie}=${value}; path=/; max-age=${value ? 31_536_000 : 0}; samesite=lax`;
}

/** For a cookie that holds a set of names, the latest first. */
export function rememberAmong(cookie: string, name: string, isIn: boolean): void {
  const known = document.cookie.match(new RegExp(`(?:^|; )${cookie}=([^;]*)`))?.[1].split(".") ?? [];
  const others = known.filter((other) => other !== name);
  remember(cookie, (isIn ? [name, ...others] : others).slice(0, MOST_REMEMBERED).join("."));
}
