/** Keeps the server-drawn screen current. */
import { all } from "./dom";

let latest = 0;
const unsaved = new Set<() => Promise<void>>();

/** Redraws each part marked `data-live` from the server, and leaves the rest, such as an editor, alone. */
export async function refresh(): Promise<void> {
  const turn = ++latest;
  const response = await fetch(location.href).catch(() => null);
  const html = response?.ok && !response.redirected && (await response.text());
  if (!html || turn !== latest) return;
  const fresh = new DOMParser().parseFromString(html, "text/html");
  const focused = document.activeElement?.id;
  for (const part of all("[data-live]")) {
    const replacement = fresh.getElementById(part.id);
    if (replacement && !replacement.isEqualNode(part)) part.replaceWith(replacement);
  }
  if (focused && document.activeElement === document.body) document.getElementById(focused)?.focus();
  document.dispatchEvent(new Event("refreshed"));
}

/** An editor registers how to send what it holds. */
export const savesWith = (flush: () => Promise<void>) => unsaved.add(flush);

/** For actions that need the server to have the latest text first. */
export const saved = () => Promise.all([...unsaved].map((flush) => flush()));

export function remember(cookie: string, value: string): void {
  document.cookie = `${cookie}=${value}; path=/; max-age=${value ? 31_536_000 : 0}; samesite=lax`;
}
