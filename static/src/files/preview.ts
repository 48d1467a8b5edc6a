import { api, ApiError } from "../lib/api";
import { openDialog } from "../lib/dialog";
import { h, icon, iconButton } from "../lib/dom";
import { fileSize } from "../lib/numbers";
import { noteView } from "./bar";
import { type Entry, fileUrl, isFolder, kindOf } from "./model";
import type { Pane } from "./pane";

const nothing = (why: string) => h("div", { class: "empty" }, icon("file"), h("h2", {}, "No preview"), h("p", {}, why));

async function shown(entry: Entry): Promise<HTMLElement> {
  const [kind, src] = [kindOf(entry), fileUrl("download", entry.path)];
  const onerror = ({ target }: Event) => (target as Element).replaceWith(nothing("This browser cannot show it. Download it instead."));
  if (kind === "image") return h("img", { src, alt: entry.name, onerror });
  if (kind === "pdf") return h("iframe", { src: `${src}&inline=true`, title: entry.name });
  if (kind) return h(kind, { src, controls: true, onerror });
  try {
    const { text, html, truncated } = await api("GET", fileUrl("preview", entry.path));
    const body = html === null ? h("pre", {}, text) : Object.assign(h("div", { class: "prose" }), { innerHTML: html }); // The server has made it safe.
    return h("div", { class: "text", tabindex: 0 }, body, truncated && h("p", { class: "notice" }, "This is only its start. Download it to see the rest."));
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return nothing(error.status === 409 ? "Download it to open it with another program." : error.message);
  }
}

export function preview(pane: Pane, first: Entry): void {
  const files = pane.entries.filter((entry) => !isFolder(entry));
  const [title, size, stage] = [h("h2", { class: "label" }), h("small"), h("div", { class: "preview-stage" })];
  const link = h("a", { class: "icon-button", download: true, "aria-label": "Download", title: "Download" }, icon("download"));
  let at = files.indexOf(first);
  const step = async (by: number) => {
    const entry = files[(at = (at + by + files.length) % files.length)];
    [title.textContent, size.textContent, link.href] = [entry.name, fileSize(entry.size!), fileUrl("download", entry.path)];
    pane.point(pane.entries.findIndex(({ path }) => path === entry.path));
    noteView(entry.path);
    const content = await shown(entry);
    if (entry === files[at]) stage.replaceChildren(content);
  };
  const close = iconButton({ label: "Close", icon: "x", run: () => dialog.close() });
  const previous = iconButton({ label: "Previous file", icon: "chevron-left", run: () => step(-1) });
  const next = iconButton({ label: "Next file", icon: "chevron-right", run: () => step(1) });
  const dialog = openDialog("Preview", "file-preview", h("header", {}, title, size, previous, next, link, close), stage);
  dialog.addEventListener("keydown", ({ key, target }) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (by && !(target instanceof HTMLMediaElement)) void step(by);
  });
  close.focus();
  void step(0);
}
