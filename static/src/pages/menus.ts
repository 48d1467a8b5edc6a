/** What can be done with a page, from its row, its own menu and the palette. */
import { register, subject } from "../lib/actions";
import { one } from "../lib/dom";
import { around } from "../lib/floating";
import { DIVIDER, type Entry, type Item, openMenu } from "../lib/menu";
import { commands, finders } from "../lib/palette";
import { copy } from "../lib/toast";
import { dropRow, movesWith, rowOf } from "../lib/tree";
import { findPages, openPageId, pageItem, type PageRef, pageUrl, visit } from "./model";
import * as structure from "./structure";

const openPage = (): PageRef => ({ id: openPageId!, title: one("#title")!.textContent || "Untitled" });

const pageItems = (page: PageRef): Item[] => [
  { label: "Add a page inside", icon: "file-plus", keywords: "new subpage", run: () => structure.newPage(page.id) },
  { label: "Copy link", icon: "link", run: () => copy(location.origin + pageUrl(page.id)) },
  { label: "Move to…", icon: "corner-up-right", run: () => structure.chooseParent(page) },
];

const trashItem = (page: PageRef): Item => ({
  label: "Move to trash",
  icon: "trash-2",
  keywords: "delete remove",
  danger: true,
  run: () => structure.trashPage(page),
});

function rowEntries(row: HTMLElement): Entry[] {
  const page = subject(row);
  const [above, below] = [row.previousElementSibling, row.nextElementSibling] as (HTMLElement | null)[];
  return [
    { label: "Rename", icon: "pencil", run: () => structure.renamePage(page) },
    ...pageItems(page),
    !!above && { label: "Move up", icon: "arrow-up", run: () => dropRow(row, above, "before") },
    !!below?.dataset.id && { label: "Move down", icon: "arrow-down", run: () => dropRow(row, below, "after") },
    DIVIDER,
    trashItem(page),
  ];
}

register({
  "new-page": (button) => structure.newPage(rowOf(button)?.dataset.id ?? null),
  "page-row-menu": (button) => openMenu(button, rowEntries(rowOf(button)!)),
  "page-menu": (button) => openMenu(button, [...pageItems(openPage()), DIVIDER, trashItem(openPage())]),
  "restore-page": (button) => structure.restorePage(subject(button)),
  "delete-page": (button) => structure.deletePage(subject(button)),
  "empty-trash": structure.emptyTrash,
});

document.addEventListener("contextmenu", (event) => {
  const row = rowOf(event.target);
  if (!row?.closest("#page-tree")) return;
  event.preventDefault();
  const open = () => openMenu(around(() => new DOMRect(event.clientX, event.clientY)), rowEntries(row));
  // Where the event comes with the button still down, its release would close the menu again.
  if (event.buttons) addEventListener("pointerup", () => setTimeout(open), { once: true });
  else open();
});

movesWith("pages", structure.movePage);
finders.push(async (query) => (await findPages(query)).map((page) => pageItem(page, () => visit(page.id))));
commands.push(() => [
  { label: "New page", icon: "plus", keywords: "create add", run: () => structure.newPage(null) },
  ...(one('[data-action="page-menu"]') ? [...pageItems(openPage()), trashItem(openPage())] : []),
]);
