/** Making, renaming, moving and deleting folders and documents. */
import { api } from "../lib/api";
import { askName, choose } from "../lib/dialog";
import { h, one } from "../lib/dom";
import { DIVIDER, type Entry, matching } from "../lib/menu";
import { renameInPlace } from "../lib/rename";
import { refresh, saved } from "../lib/screen";
import { toast } from "../lib/toast";
import { menusWith, movesWith, parentRow, rememberOpen, rowOf } from "../lib/tree";
import { deleteWithUndo } from "../trash/undo";
import { apiUrl, editable, openThing, projectId, screenUrl, type Thing, version } from "./model";
import { compile } from "./transfer";

const change = ({ kind, id }: Thing, changes: object) => api("PATCH", apiUrl(`${kind}s/${id}`), changes);

function thingIn(row: HTMLElement): Thing {
  const { kind, id } = row.dataset;
  return { kind: kind as Thing["kind"], id: id!, title: one(".label", row)!.textContent!, parentId: parentRow(row)?.dataset.id ?? "" };
}

/** Beside the open document, or in the open folder. */
export function currentFolder(): string {
  const thing = openThing();
  return (thing?.kind === "folder" ? thing.id : thing?.parentId) ?? "";
}

export function create(kind: Thing["kind"], folderId: string): Promise<void> {
  const help = `A path such as Part One/${kind === "folder" ? "Scenes" : "Chapter 1"} makes its folders too. Start it with / to begin at the top.`;
  const json = h("input", { type: "checkbox" });
  const extra = kind === "document" && h("label", { class: "check" }, json, "Hold JSON instead of Markdown");
  return askName({ title: `New ${kind}`, verb: "Create", help, extra }, async (name) => {
    const format = json.checked ? "json" : "markdown";
    const made = await api("POST", apiUrl(`${kind}s`), { project_id: projectId, folder_id: folderId, name, format });
    location.assign(screenUrl(`/${kind}/${made.id}`));
  });
}

export const rename = (thing: Thing, label: HTMLElement) => renameInPlace(label, (name) => change(thing, { name }));

async function move(thing: Thing, folderId: string): Promise<void> {
  if (folderId === thing.parentId) return;
  await change(thing, { folder_id: folderId });
  if (folderId) rememberOpen("binder", folderId, true);
  toast(`“${thing.title}” moved`, { Undo: () => change(thing, { folder_id: thing.parentId }).then(refresh) });
}

async function chooseFolder(thing: Thing): Promise<void> {
  const folders: { id: string; path: string }[] = (await api("GET", apiUrl("folders", { project_id: projectId }))).folders;
  const own = folders.find(({ id }) => id === thing.id)?.path;
  const places = [{ id: "", path: "The top level" }, ...folders.filter(({ path }) => !own || !`${path}/`.startsWith(`${own}/`))];
  const items = places.map(({ id, path }) => ({ label: path, icon: "folder", run: () => move(thing, id).then(refresh) }));
  choose(`Move “${thing.title}” to…`, (query) => matching(items, query).slice(0, 100));
}

async function remove(thing: Thing): Promise<void> {
  const { kind, id, title, parentId } = thing;
  await saved();
  const url = kind === "document" ? apiUrl(`documents/${id}`) : `/api/projects/${projectId}/versions/${version}/folders/${id}`;
  const leaving = openThing()?.id === id || one(`#crumbs a[href*="${id}"]`);
  const leaveTo = leaving ? screenUrl(parentId && `/folder/${parentId}`) : undefined;
  await deleteWithUndo(url, `“${title}” is in the trash`, { leaveTo });
  if (!leaving) await refresh();
}

export function thingEntries(thing: Thing, label: HTMLElement): Entry[] {
  const isFolder = thing.kind === "folder";
  return [
    editable && isFolder && { label: "New document inside", icon: "file-plus", run: () => create("document", thing.id) },
    editable && isFolder && { label: "New folder inside", icon: "folder-plus", run: () => create("folder", thing.id) },
    isFolder
      ? { label: "Compile…", icon: "book-open-text", keywords: "manuscript", run: () => compile(thing.id) }
      : { label: "History", icon: "history", run: () => saved().then(() => location.assign(screenUrl(`/document/${thing.id}/history`))) },
    editable && { label: "Rename", icon: "pencil", run: () => rename(thing, label) },
    editable && { label: "Move to…", icon: "corner-up-right", run: () => chooseFolder(thing) },
    editable && DIVIDER,
    editable && { label: "Move to trash", icon: "trash-2", danger: true, run: () => remove(thing) },
  ];
}

menusWith("binder", (row) => thingEntries(thingIn(row), one(".label", row)!));
movesWith("binder", (id, to, from) => move({ ...thingIn(one(`#binder [data-id="${id}"]`)!), parentId: from.parentId ?? "" }, to.parentId ?? ""));

document.addEventListener("keydown", (event) => {
  const row = event.key === "F2" && editable && rowOf(event.target);
  if (row && row.closest("#binder")) rename(thingIn(row), one(".label", row)!);
});
