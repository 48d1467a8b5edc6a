/** The sidebar's trees: opening rows, remembering which are open, the arrow keys, and dragging. */
import htmx from "htmx.org";
import { register } from "./actions";
import { all, one } from "./dom";
import { type Entry, openContextMenu, openMenu } from "./menu";
import { refresh, rememberAmong } from "./screen";
import { attempt } from "./toast";

export interface Place {
  parentId: string | null;
  beforeId: string | null;
}
/** Gives false if the person thought better of it. */
type Mover = (id: string, to: Place, from: Place) => Promise<unknown>;
export type Zone = "before" | "inside" | "after";
type DropRule = (row: HTMLElement, target: HTMLElement, zone: Zone) => boolean;

const movers: Record<string, Mover> = {};
const dropRules: Record<string, DropRule> = {};
const menus: Record<string, (row: HTMLElement) => Entry[]> = {};

const treeOf = (row: HTMLElement) => row.closest<HTMLElement>("[data-tree]")!;
const twistyOf = (row: HTMLElement) => one(":scope > .tree-row > .twisty", row); // A row that can hold nothing has none.
const listOf = (row: HTMLElement) => one(":scope > ul", row)!;
const isOpen = (row: HTMLElement) => twistyOf(row)?.ariaExpanded === "true";
export const rowOf = (element: EventTarget | null) => (element as Element).closest?.<HTMLElement>(".tree li[data-id]");
export const parentRow = (row: HTMLElement) => rowOf(row.parentElement);

export function placeOf(row: HTMLElement): Place {
  return { parentId: parentRow(row)?.dataset.id ?? null, beforeId: (row.nextElementSibling as HTMLElement)?.dataset.id ?? null };
}

export function rememberOpen(tree: string, id: string, open: boolean): void {
  rememberAmong(`open-${tree}`, id, open);
}

async function setOpen(row: HTMLElement, open: boolean): Promise<void> {
  const { tree, url } = treeOf(row).dataset;
  twistyOf(row)!.ariaExpanded = String(open);
  rememberOpen(tree!, row.dataset.id!, open);
  if (open && !listOf(row).children.length) await htmx.ajax("get", url + row.dataset.id!, { source: row, target: listOf(row) });
}

/** Without a rule, a row can be dropped anywhere in the list that it is in, and nowhere else. */
export function movesWith(tree: string, mover: Mover, rule?: DropRule): void {
  movers[tree] = mover;
  if (rule) dropRules[tree] = rule;
}

function mayDrop(row: HTMLElement, target: HTMLElement, zone: Zone): boolean {
  const [from, to] = [treeOf(row), treeOf(target)];
  const rule = dropRules[from.dataset.tree!];
  return rule ? from.dataset.tree === to.dataset.tree && rule(row, target, zone) : from === to;
}

/** Shows the move at once. The redraw afterwards takes it back if the server refused. */
export async function dropRow(row: HTMLElement, target: HTMLElement, zone: Zone): Promise<void> {
  const [from, home] = [placeOf(row), { list: row.parentElement!, next: row.nextElementSibling }];
  const tree = treeOf(row).dataset.tree!;
  if (zone === "inside") {
    twistyOf(target)!.hidden = false;
    twistyOf(target)!.ariaExpanded = "true";
    rememberOpen(tree, target.dataset.id!, true);
    listOf(target).append(row);
  } else target[zone](row);
  let isMoved = false;
  try {
    isMoved = (await movers[tree](row.dataset.id!, placeOf(row), from)) !== false;
  } finally {
    if (!isMoved) home.list.insertBefore(row, home.next);
    await refresh();
  }
}

export function menusWith(tree: string, entries: (row: HTMLElement) => Entry[]): void {
  menus[tree] = entries;
}

const entriesOf = (row: HTMLElement) => menus[treeOf(row).dataset.tree!](row);

register({
  "toggle-row": (twisty) => setOpen(rowOf(twisty)!, twisty.ariaExpanded !== "true"),
  "row-menu": (button) => openMenu(button, entriesOf(rowOf(button)!)),
});

document.addEventListener("contextmenu", (event) => {
  const row = rowOf(event.target);
  if (row && treeOf(row).dataset.tree! in menus) openContextMenu(event, entriesOf(row));
});

for (const row of all(".tree li[data-id]").filter(isOpen)) rememberOpen(treeOf(row).dataset.tree!, row.dataset.id!, true);

document.addEventListener("keydown", (event) => {
  const row = rowOf(event.target);
  if (!row || !event.key.startsWith("Arrow") || event.altKey || event.metaKey) return;
  event.preventDefault();
  const links = all(".tree-row > a", treeOf(row)).filter((link) => link.offsetParent);
  const at = links.indexOf(one("a", row)!);
  if (event.key === "ArrowDown" || event.key === "ArrowUp") links[at + (event.key === "ArrowUp" ? -1 : 1)]?.focus();
  else if (event.key === "ArrowRight") void (twistyOf(row)?.hidden === false && setOpen(row, true));
  else if (isOpen(row)) void setOpen(row, false);
  else one("a", parentRow(row) ?? row)!.focus();
});

let dragged: HTMLElement | null | undefined;
const clearMark = () => one(".tree [data-drop]")?.removeAttribute("data-drop");

function aim(event: DragEvent): [HTMLElement, Zone] | undefined {
  const pointed = pointedAt(event);
  return pointed && mayDrop(dragged!, ...pointed) ? pointed : undefined;
}

function pointedAt(event: DragEvent): [HTMLElement, Zone] | undefined {
  const target = rowOf(event.target);
  if (!dragged || !target || dragged.contains(target)) return;
  const box = target.firstElementChild!.getBoundingClientRect();
  const share = (event.clientY - box.top) / box.height;
  if (!twistyOf(target)) return [target, share < 0.5 ? "before" : "after"];
  if (share < 0.28) return [target, "before"];
  if (share <= 0.72) return [target, "inside"];
  // Just below an open row is the top of its children.
  const first = isOpen(target) && one("li[data-id]", listOf(target));
  return !first ? [target, "after"] : first === dragged ? undefined : [first, "before"];
}

document.addEventListener("dragstart", (event) => {
  if (!(dragged = rowOf(event.target))) return;
  event.dataTransfer!.setData("application/x-tree-row", dragged.dataset.id!);
  event.dataTransfer!.effectAllowed = "move";
  dragged.classList.add("dragged");
});
document.addEventListener("dragover", (event) => {
  const [target, zone] = aim(event) ?? [];
  clearMark();
  if (!target) return;
  event.preventDefault();
  target.firstElementChild!.setAttribute("data-drop", zone!);
});
document.addEventListener("drop", (event) => {
  const [row, aimed] = [dragged, aim(event)];
  if (!row || !aimed) return;
  event.preventDefault();
  row.classList.remove("dragged");
  void attempt(() => dropRow(row, ...aimed));
});
document.addEventListener("dragend", () => {
  clearMark();
  dragged?.classList.remove("dragged");
  dragged = null;
});
