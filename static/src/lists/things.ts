/** Making, renaming, moving and deleting lists and their folders. Every screen has this, for the sidebar. */
import { askAudience } from "../home/audience";
import { readerEntries, type Section, sectionEntries } from "../home/sidebar";
import { register } from "../lib/actions";
import { api } from "../lib/api";
import { askName, choose, confirmLoss } from "../lib/dialog";
import { one } from "../lib/dom";
import { download } from "../lib/download";
import { acceptFiles } from "../lib/dropping";
import { DIVIDER, type Entry, type Item, matching, openMenu } from "../lib/menu";
import { counted } from "../lib/numbers";
import { commands } from "../lib/palette";
import { renameInPlace } from "../lib/rename";
import { refresh, saved } from "../lib/screen";
import { toast } from "../lib/toast";
import { menusWith, movesWith, rememberOpen } from "../lib/tree";
import { pickFiles } from "../lib/upload";
import { deleteWithUndo } from "../trash/undo";

interface Thing {
  kind: "list" | "folder";
  id: string;
  parentId: string;
  label: HTMLElement;
  role: string;
  /** It is another person's, so it cannot be put in a folder. */
  shared: boolean;
}
interface Folder {
  id: string;
  name: string;
  parentId: string | null;
}

const STARTER = [
  { label: "Name", type: "text" },
  { label: "Status", type: "select", options: ["To do", "Doing", "Done"] },
  { label: "Notes", type: "textarea" },
];

/** What the open list's own script adds to its menu. */
export const openListEntries: (() => Entry[])[] = [];

function thingIn(holder: HTMLElement): Thing {
  const { kind, id, parent, role = "owner", shared } = holder.dataset;
  return { kind: kind as Thing["kind"], id: id!, parentId: parent!, label: one(".name, .label", holder)!, role, shared: shared !== undefined };
}

const openThing = () => (one("#in-lists") ? thingIn(one("#in-lists")!) : null);
const openFolder = () => (openThing()?.kind === "folder" ? openThing()!.id : "");
const urlOf = ({ kind, id }: Thing) => `/api/${kind}s/${id}`;
const rename = (thing: Thing) => renameInPlace(thing.label, (name) => api("PUT", urlOf(thing), thing.kind === "list" ? { title: name } : { name }));

function newList(folderId: string, section?: Section): Promise<void> {
  const audience = askAudience(section);
  return askName({ title: "New list", verb: "Create", extra: audience.field }, async (title) => {
    await audience.open(`/list/${(await api("POST", "/api/lists", { title, folderId, schema: { fields: STARTER } })).data.id}`);
  });
}

const newFolder = (parentId: string) =>
  askName({ title: "New folder", verb: "Create" }, async (name) => {
    await api("POST", "/api/folders", { name, parentId });
    if (parentId) rememberOpen("lists", parentId, true);
    await refresh();
  });

async function importFile(folderId: string, dropped?: File, section?: Section): Promise<void> {
  const file = dropped ?? (await pickFiles(".csv,.tsv,.txt,.xlsx", false))[0];
  if (file) await (await import("./importing")).importList(file, folderId, section);
}

const makers = (folderId: string, section?: Section): Item[] => [
  { label: "New list", icon: "table-2", keywords: "create table board database", run: () => newList(folderId, section) },
  { label: "Import a CSV or Excel file…", icon: "upload", keywords: "list spreadsheet xlsx", run: () => importFile(folderId, undefined, section) },
  ...(section === "workspace" ? [] : [{ label: "New list folder", icon: "folder-plus", run: () => newFolder(folderId) }]),
];

async function move(thing: Thing, folderId: string): Promise<void> {
  const put = (to: string) => api("PUT", urlOf(thing), { [thing.kind === "list" ? "folderId" : "parentId"]: to });
  if (folderId === thing.parentId) return;
  await put(folderId);
  if (folderId) rememberOpen("lists", folderId, true);
  toast(`“${thing.label.textContent}” moved`, { Undo: () => put(thing.parentId).then(refresh) });
}

async function chooseFolder(thing: Thing): Promise<void> {
  const folders: Folder[] = (await api("GET", "/api/folders")).folders;
  const names = new Map(folders.map(({ id, name }) => [id, name]));
  const places = [{ id: "", name: "The top level", parentId: null }, ...folders.filter(({ id }) => id !== thing.id)];
  const items = places.map(({ id, name, parentId }) => ({ label: name, hint: names.get(parentId!), icon: "folder", run: () => move(thing, id).then(refresh) }));
  choose(`Move “${thing.label.textContent}” to…`, (query) => matching(items, query).slice(0, 100));
}

const screenOf = (folderId: string) => (folderId ? `/lists/${folderId}` : "/lists");
const leaveFor = (folderId: string) => location.assign(screenOf(folderId));

async function deleteFolder(folder: Thing): Promise<void> {
  const { folderCount, listCount } = await api("GET", urlOf(folder));
  const goes = folderCount ? `The folder and the ${counted(folderCount, "folder")} below it will go.` : "The folder will go.";
  const stays = listCount ? `No list is deleted: ${counted(listCount, "list")} will move to the top level.` : "It holds no lists.";
  if (!(await confirmLoss(`Delete “${folder.label.textContent}”?`, `${goes} ${stays}`, "Delete"))) return;
  await api("DELETE", urlOf(folder));
  const gone = openFolder() && !(await api("GET", `/api/folders/${openFolder()}`).catch(() => null));
  if (gone) leaveFor(folder.parentId);
  else await refresh();
}

async function trash(thing: Thing): Promise<void> {
  const leaveTo = openThing()?.id === thing.id ? screenOf(thing.parentId) : undefined;
  await saved();
  await deleteWithUndo(urlOf(thing), `“${thing.label.textContent}” moved to the trash`, { leaveTo });
  if (!leaveTo) await refresh();
}

function entries(thing: Thing, more: Entry[] = []): Entry[] {
  const isList = thing.kind === "list";
  const isOwner = thing.role === "owner";
  return [
    ...(isList ? [] : makers(thing.id)),
    !isList && DIVIDER,
    ["owner", "editor"].includes(thing.role) && { label: "Rename", icon: "pencil", run: () => rename(thing) },
    !thing.shared && { label: "Move to…", icon: "corner-up-right", run: () => chooseFolder(thing) },
    ...more,
    isList && { label: "Export as CSV", icon: "download", run: () => saved().then(() => download(`${urlOf(thing)}/export`)) },
    isOwner && DIVIDER,
    isOwner && isList && { label: "Move to trash", icon: "trash-2", danger: true, run: () => trash(thing) },
    !isList && { label: "Delete the folder…", icon: "trash-2", danger: true, run: () => deleteFolder(thing) },
  ];
}

menusWith("lists", (row) => entries(thingIn(row), row.dataset.thing ? readerEntries(row) : []));
sectionEntries.push((section) => makers("", section));
movesWith("lists", (id, to) => move(thingIn(one(`#list-tree [data-id="${id}"]`)!), to.parentId ?? ""));
commands.push(() => [...makers(openFolder()), { label: "Lists", icon: "table-2", run: () => leaveFor("") }]);
register({
  "new-list": () => newList(openFolder()),
  "new-list-folder": () => newFolder(openFolder()),
  "import-list": () => importFile(openFolder()),
  "open-thing-menu": (button) => openMenu(button, entries(openThing()!, openListEntries.flatMap((more) => more()))),
  "rename-open-thing": () => rename(openThing()!),
  "restore-list": () => api("POST", `${urlOf(openThing()!)}/restore`).then(() => location.reload()),
});

if (openThing()) acceptFiles("Drop a CSV or Excel file to make a list of it", ({ files }) => importFile(openFolder() || openThing()!.parentId, files[0]));
