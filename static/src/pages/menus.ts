/** What can be done with a page, from its row, its own menu and the palette. */
import { favoriteItem } from "../home/marks";
import { readerEntries, type Section, sectionEntries } from "../home/sidebar";
import { register, subject } from "../lib/actions";
import { api } from "../lib/api";
import { choose } from "../lib/dialog";
import { one } from "../lib/dom";
import { DIVIDER, type Entry, type Item, matching, openMenu } from "../lib/menu";
import { commands } from "../lib/palette";
import { refresh, saved } from "../lib/screen";
import { copy } from "../lib/toast";
import { dropRow, menusWith, movesWith, rowOf } from "../lib/tree";
import { headings, showHeading } from "../reading";
import { download, duplicate, saveVersion } from "./copies";
import { toggleFocus } from "../lib/focus";
import { mayWrite, openPageId, type PageRef, pageUrl, writes } from "./model";
import { chooseParent, movePage } from "./moving";
import { mayDrop, rightsOn } from "./rows";
import * as structure from "./structure";
import { exportItem, importItem } from "./transfer";

const openPage = (): PageRef => ({ id: openPageId!, title: one("#title")!.textContent || "Untitled" });

function pageItems(page: PageRef): Entry[] {
  const may = rightsOn(page.id);
  return [
    { label: "Add a page inside", icon: "file-plus", keywords: "new subpage", run: () => structure.newPage(page.id) },
    { label: "Copy link", icon: "link", run: () => copy(location.origin + pageUrl(page.id)) },
    may.duplicates && { label: "Duplicate", icon: "copy", keywords: "copy", run: () => duplicate(page.id) },
    may.moves && { label: "Move to…", icon: "corner-up-right", run: () => chooseParent(page) },
    may.imports && importItem(page),
  ];
}

const trashItem = (page: PageRef): Item => ({
  label: "Move to trash",
  icon: "trash-2",
  keywords: "delete remove",
  danger: true,
  run: () => structure.trashPage(page),
});

function openPageEntries(): Entry[] {
  const page = openPage();
  const state = one("#page-menu")!.dataset;
  const [editable, isTemplate] = ["editable" in state, "template" in state];
  const outline = (query: string) => matching(headings().map((heading) => ({ label: heading.textContent!, run: () => showHeading(heading) })), query);
  const setTemplate = () => api("PATCH", `/api/pages/${page.id}`, { isTemplate: !isTemplate }).then(refresh);
  const isWide = Boolean(one("[data-full-width]"));
  const setWidth = () => api("PATCH", `/api/pages/${page.id}`, { fullWidth: !isWide }).then(refresh);
  return [
    editable && { label: "Find and replace", icon: "text-search", keywords: "search in page", run: () => document.dispatchEvent(new Event("find-in-text")) },
    { label: "Focus mode", icon: "maximize-2", keywords: "zen", run: toggleFocus },
    editable && { label: isWide ? "Standard width" : "Full width", icon: "move-horizontal", keywords: "full wide narrow", run: setWidth },
    { label: "Outline", icon: "table-of-contents", keywords: "headings contents", run: () => choose("Go to a heading", outline) },
    { label: "History", icon: "history", keywords: "versions", run: () => saved().then(() => location.assign(`${pageUrl(page.id)}/history`)) },
    editable && { label: "Save a version…", icon: "bookmark", keywords: "snapshot", run: () => saveVersion(page) },
    DIVIDER,
    { label: "Export as Markdown", icon: "download", run: () => download(page.id, "markdown") },
    { label: "Export as HTML", icon: "download", run: () => download(page.id, "html") },
    exportItem(page),
    { label: "Print or save as PDF", icon: "printer", run: () => setTimeout(print) },
    ...(editable ? [DIVIDER, ...pageItems(page)] as Entry[] : []),
    editable && { label: isTemplate ? "Stop using as a template" : "Make it a template", icon: "layout-template", run: setTemplate },
    editable && DIVIDER,
    editable && trashItem(page),
  ];
}

function rowEntries(row: HTMLElement): Entry[] {
  if (!writes(row.dataset.role)) return readerEntries(row);
  const page = subject(row);
  const [above, below] = [row.previousElementSibling, row.nextElementSibling] as (HTMLElement | null)[];
  return [
    { label: "Rename", icon: "pencil", run: () => structure.renamePage(page) },
    favoriteItem(row.dataset.thing!),
    ...pageItems(page),
    !!above && mayDrop(row, above, "before") && { label: "Move up", icon: "arrow-up", run: () => dropRow(row, above, "before") },
    !!below?.dataset.id && mayDrop(row, below, "after") && { label: "Move down", icon: "arrow-down", run: () => dropRow(row, below, "after") },
    exportItem(page),
    DIVIDER,
    trashItem(page),
  ];
}

const newPrivatePage = () => structure.newPage(null, { private: true });
const NEW_PAGE: Record<Section, Item> = {
  workspace: { label: "New page", icon: "plus", keywords: "create add", run: () => structure.newPage(null) },
  private: { label: "New private page", icon: "lock", keywords: "create add", run: newPrivatePage },
};

register({
  "new-page": (button) => structure.newPage(rowOf(button)?.dataset.id ?? null),
  "new-private-page": newPrivatePage,
  "page-menu": (button) => openMenu(button, openPageEntries()),
  "restore-page": (button) => structure.restorePage(subject(button)),
  "delete-page": (button) => structure.deletePage(subject(button)),
});

menusWith("pages", rowEntries);
movesWith("pages", movePage, mayDrop);
sectionEntries.push((section) => [mayWrite && NEW_PAGE[section]]);
commands.push(() => [
  ...(mayWrite ? Object.values(NEW_PAGE) : []),
  ...(one("#page-menu") ? openPageEntries().filter((entry) => typeof entry === "object") : []),
]);
