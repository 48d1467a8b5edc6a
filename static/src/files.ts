/** The file manager: its panes, and their place in the address bar. */
import { showBar } from "./files/bar";
import { commandsOf, uploads } from "./files/commands";
import { dragsFrom } from "./files/dragging";
import { poll, showDrawer } from "./files/drawer";
import { type Entry, hasRoot, isFolder, labelOf, parentOf, reloadRoots, rootOf, screenUrl, start } from "./files/model";
import { newFolder } from "./files/operations";
import { changeView, Pane, view } from "./files/pane";
import { preview } from "./files/preview";
import { register } from "./lib/actions";
import { all, one } from "./lib/dom";
import { type Item, openContextMenu, openMenu } from "./lib/menu";
import { attempt } from "./lib/toast";
import { goHome } from "./teams/workspaces";

const GATHER_MS = 300;

const panes: Pane[] = [];
let reloading = 0;

function showAddress(): void {
  const [first, second] = panes;
  const address = screenUrl(first.path) + (second ? `?beside=${encodeURIComponent(second.path)}` : "");
  if (address !== location.pathname + location.search) history.pushState(null, "", address);
  describe();
}

function describe(): void {
  document.title = document.title.replace(/^[^]*(?= · )/, () => labelOf(panes[0].path) || "Files");
  void showBar(panes[0].path);
  one("#second-pane")!.ariaPressed = String(panes.length > 1);
  for (const link of all("#sidebar [data-folder]")) link.ariaCurrent = link.dataset.folder === panes[0].path.split("/")[0] ? "true" : null;
}

function go(pane: Pane, path: string): void {
  void pane.load(path, pane.path);
  pane.list.focus();
  showAddress();
}

function addPane(path: string, pointAt?: string): Pane {
  const pane = new Pane(panes.length ? "Second pane" : "First pane");
  const open = (entry: Entry) => (isFolder(entry) ? go(pane, entry.path) : preview(pane, entry));
  const commands = () => commandsOf(pane, panes.find((other) => other !== pane), open);
  const { element, list } = pane;

  element.addEventListener("click", (event) => {
    const control = (event.target as Element).closest<HTMLElement>("button, a");
    if (!control || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const { does, sort, folder } = control.dataset;
    if (folder !== undefined) go(pane, folder);
    else if (does === "mkdir") void newFolder(pane).then(() => list.focus());
    else if (does) openMenu(control, does === "menu" ? commands() : uploads(pane));
    else {
      changeView({ sort: sort as typeof view.sort, descending: sort === view.sort && !view.descending });
      for (const each of panes) each.arrange();
    }
  });
  list.addEventListener("click", (event) => {
    const [index, byTouch] = [pane.indexAt(event.target), (event as PointerEvent).pointerType === "touch"];
    // A finger opens, unless it is on the icon or something is selected already.
    if (byTouch && index >= 0 && !pane.selection.length && !(event.target as Element).closest(".glyph")) open(pane.entries[index]);
    else pane.point(index, byTouch && index >= 0 ? { ctrlKey: true } : event);
  });
  list.addEventListener("dblclick", ({ target }) => pane.indexAt(target) >= 0 && open(pane.entries[pane.indexAt(target)]));
  list.addEventListener("contextmenu", (event) => {
    const byKey = event.target === list && event.button !== 2;
    if (!byKey) pane.include(pane.indexAt(event.target));
    if (!byKey) return openContextMenu(event, commands());
    event.preventDefault();
    openMenu(pane.cursorRow() ?? one("header", element)!, commands());
  });
  list.addEventListener("keydown", (event) => {
    const control = event.ctrlKey || event.metaKey;
    const key = control ? (event.key === "Backspace" ? "Delete" : `Ctrl ${event.key.toUpperCase()}`) : event.key;
    const keys = key === "Delete" && event.shiftKey ? "Shift Delete" : key;
    const up = keys === "Backspace" || (event.altKey && keys === "ArrowUp");
    const run = up ? () => go(pane, parentOf(pane.path)) : (commands() as Item[]).find((item) => item && item.hint === keys)?.run;
    if (!run || event.defaultPrevented) return;
    event.preventDefault();
    void attempt(run);
  });

  dragsFrom(pane);
  panes.push(pane);
  one("#panes")!.append(element);
  void pane.load(path, pointAt);
  return pane;
}

function followAddress(path: string): void {
  const [beside, show] = ["beside", "show"].map((name) => new URLSearchParams(location.search).get(name));
  [path, beside].forEach((wanted, index) => {
    if (wanted === null) panes.splice(index)[0]?.element.remove();
    else if (!panes[index]) addPane(wanted, `${wanted}/${show ?? ""}`);
    else if (panes[index].path !== wanted) void panes[index].load(wanted);
  });
  describe();
}

function reloadSoon(): void {
  reloading ||= setTimeout(async () => {
    // Drawing the rows anew would end a drag.
    const busy = one(".file-row.dragged") || panes.some(({ element }) => element.ariaBusy);
    reloading = 0;
    if (busy) reloadSoon();
    else void reload();
  }, GATHER_MS);
}

/** A rename or a move may have changed the paths of shared folders too. */
async function reload(): Promise<void> {
  const [hadRoot, label] = [hasRoot(panes[0].path), labelOf(rootOf(panes[0].path))];
  await attempt(reloadRoots);
  if (hadRoot && !hasRoot(panes[0].path)) return goHome(`“${label}” was deleted, or you no longer have access`);
  for (const pane of panes) void pane.load();
  describe();
}

register({
  "toggle-tasks": () => showDrawer(),
  "toggle-pane": () => {
    if (panes.length > 1) panes.pop()!.element.remove();
    else addPane("").list.focus();
    showAddress();
  },
});

addEventListener("popstate", () => followAddress(decodeURIComponent(location.pathname.slice("/files/".length))));
document.addEventListener("files-changed", reloadSoon);
document.addEventListener("live", (event: CustomEventInit & Event) => {
  const { type, path, status } = event.detail;
  if (type === "task" || type === "connected") void poll();
  if (type === "files" ? panes.some((pane) => pane.path === path) : type === "task" && status !== "queued") reloadSoon();
  if (type === "things") reloadSoon();
  if (type === "task" || type === "files") event.preventDefault();
});
document.addEventListener("visibilitychange", () => document.hidden || reloadSoon());

followAddress(start.path);
panes[0].list.focus();
