/** Making, renaming, moving and deleting lists and their folders. Every screen has this, for the sidebar. */
import { askAudience } from "../home/audience";
import { readerEntries, type Section, sectionEntries } from "../home/sidebar";
import { register } from "../lib/actions";
import { api } from "../lib/api";
import { askAndSend, askName, choose, confirmLoss, field } from "../lib/dialog";
import { h, one } from "../lib/dom";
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

const STARTERS = {
  blank: ["Blank", "A name, a status and notes."],
  tasks: ["Tasks", "Assignees and due dates, with a board, a calendar and “My tasks”."],
  contacts: ["Contacts", "Companies, addresses, and whom to follow up."],
  reading: ["Reading list", "What to read and what you made of it, with a shelf of covers."],
};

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

function starterChoice([value, [label, help]]: [string, string[]]): HTMLElement {
  const input = h("input", { type: "radio", name: "starter", value, checked: value === "blank" });
  return h("label", { class: "check" }, input, h("span", {}, label, h("small", {}, help)));
}

function newList(folderId: string, section?: Section): Promise<void> {
  const audience = askAudience(section);
  const starters = h("fieldset", { class: "audience" }, h("legend", {}, "Start with"), ...Object.entries(STARTERS).map(starterChoice));
  const name = h("input", { name: "name", required: true, autocomplete: "off" });
  const starter = () => one<HTMLInputElement>(":checked", starters)!.value as keyof typeof STARTERS;
  starters.addEventListener("change", () => {
    name.required = starter() === "blank";
    name.placeholder = name.required ? "" : STARTERS[starter()][0];
  });
  const create = async () => {
    const body = { title: name.value || name.placeholder, folderId, starter: starter(), timeZone: (await import("./types")).habits.timeZone };
    await audience.open(`/list/${(await api("POST", "/api/lists", body)).data.id}`);
  };
  return askAndSend({ title: "New list", verb: "Create" }, create, field("Name", name), starters, audience.field);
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
  if (!(await (await import("./dependents")).mayTrashList(thing.id, thing.label.textContent!))) return;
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
    isList && { label: "Export as Excel", icon: "sheet", run: () => saved().then(() => download(`${urlOf(thing)}/export?$format=xlsx`)) },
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
