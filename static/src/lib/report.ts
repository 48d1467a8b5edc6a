/** What an import did. */
import { openDialog } from "./dialog";
import { type Child, h } from "./dom";

const MOST_SHOWN = 500;

export function notes(title: string, rows: Record<string, string>[], key: string, open = false): Child {
  const items = rows.slice(0, MOST_SHOWN).map((row) => h("li", {}, h("strong", {}, row.file), `: ${row[key]}`));
  const more = rows.length > MOST_SHOWN && h("li", {}, `And ${rows.length - MOST_SHOWN} more`);
  return rows.length > 0 && h("details", { class: "notes", open }, h("summary", {}, `${title} (${rows.length})`), h("ul", { tabindex: 0 }, ...items, more));
}

/** Resolves when it is closed. */
export function showReport(title: string, counts: Record<string, number>, ...details: Child[]): Promise<unknown> {
  const figures = Object.entries(counts).map(([label, count]) => h("div", {}, h("dt", {}, label), h("dd", {}, count.toLocaleString())));
  const done = h("form", { method: "dialog", class: "actions end" }, h("button", { class: "button primary", autofocus: true }, "Done"));
  const dialog = openDialog(title, "wide", h("h2", {}, title), h("dl", { class: "figures" }, ...figures), ...details, done);
  return new Promise((resolve) => dialog.addEventListener("close", resolve));
}
