/** What the palette finds. */
import { recentItems } from "./home/marks";
import { register } from "./lib/actions";
import { api } from "./lib/api";
import type { Item } from "./lib/menu";
import { finders } from "./lib/palette";
import { findPages, pageItem, visit } from "./pages/model";

export interface Found {
  type: keyof typeof ICONS;
  id: string;
  title: string;
  icon: string | null;
  url: string;
  match_url: string;
  place: string[];
  row_id?: string;
  highlight: string;
  title_highlight: string;
  context_highlight: string;
}

const ICONS = { page: { icon: "file-text" }, document: { icon: "book-open" }, project: { icon: "book-open" }, list: { icon: "table-2" }, file: { icon: "hard-drive" } };
const SHOWN = 8;

export async function find(query: string, more: Record<string, string> = {}): Promise<{ results: Found[]; total: number }> {
  return api("GET", `/api/search?${new URLSearchParams({ q: query.slice(0, 1000), limit: String(SHOWN), ...more })}`);
}

export const foundItem = (found: Found, run: () => unknown): Item => ({
  label: found.title,
  emoji: found.icon,
  ...ICONS[found.type],
  hint: found.place.slice(-2).join(" / "),
  marked: { label: found.title_highlight, context: found.context_highlight.includes("<mark>") ? found.context_highlight : "" },
  run,
});

async function suggestions(): Promise<Item[]> {
  const recent = await recentItems();
  return recent.length ? recent : (await findPages("")).map((page) => pageItem(page, () => visit(page.id)));
}

finders.push(async (query) => {
  if (!query) return suggestions();
  const { results, total } = await find(query);
  const all = { label: `Show all results for “${query}”`, icon: "search", hint: total === 1000 ? "1,000+" : String(total), run: () => location.assign(`/search?${new URLSearchParams({ q: query })}`) };
  return total ? [...results.map((found) => foundItem(found, () => location.assign(found.match_url))), all] : [];
});

register({ submit: (control) => control.form.requestSubmit() });
