/** What can be done to files. */
import { setFavorite } from "../home/marks";
import { api } from "../lib/api";
import { askName, confirmLoss } from "../lib/dialog";
import { one } from "../lib/dom";
import { counted } from "../lib/numbers";
import { toast } from "../lib/toast";
import { openShare } from "../sharing/dialog";
import { offerUndo } from "../trash/undo";
import { follow, showDrawer, type Task } from "./drawer";
import { type Entry, isFolder, nameOf, parentOf, rootOf } from "./model";
import type { Pane } from "./pane";

export type Transfer = "copy" | "move";

const pathsOf = (entries: Entry[]) => entries.map((entry) => entry.path);
const changed = () => document.dispatchEvent(new Event("files-changed"));
const described = (entries: Entry[]) => (entries.length === 1 ? `“${nameOf(entries[0])}”` : counted(entries.length, "item"));

/** Resolves once the server has taken it on. */
async function begin(operation: string, body: object, then?: (task: Task) => void): Promise<void> {
  const { task_id } = await api("POST", `/api/files/${operation}`, body);
  void follow(task_id).then((task) => {
    changed();
    then?.(task);
  });
}

export const duplicate = (entries: Entry[]) => begin("duplicate", { paths: pathsOf(entries) });

export async function transfer(operation: Transfer, entries: Entry[], folder: string): Promise<void> {
  const from = parentOf(entries[0].path);
  if (from === folder) return operation === "copy" ? duplicate(entries) : undefined;
  // A folder that moves to another root must be a task by itself.
  const alone = operation === "move" && rootOf(from) !== rootOf(folder) ? entries.filter(isFolder) : [];
  const together = alone.length ? entries.filter((entry) => !isFolder(entry)) : entries;
  let left = alone.length + Math.sign(together.length);
  const offerMoveBack = ({ status }: Task) => {
    if (operation !== "move" || status !== "completed" || --left) return;
    const moved = entries.map((entry) => ({ ...entry, path: `${folder}/${entry.name}` }));
    toast(`Moved ${described(entries)}`, { Undo: () => transfer("move", moved, from) });
  };
  if (together.length) await begin(operation, { sources: pathsOf(together), destination_base: folder }, offerMoveBack);
  for (const { path, name } of alone) await begin(operation, { source: path, destination: `${folder}/${name}` }, offerMoveBack);
}

export async function trash(entries: Entry[]): Promise<void> {
  const body = { paths: pathsOf(entries), recursive_paths: pathsOf(entries.filter(isFolder)), trash: true };
  const { task_id } = await api("POST", "/api/files/delete", body);
  const task = await follow(task_id, true);
  changed();
  if (task.status !== "completed") showDrawer(true);
  if (!task.done_items) return;
  const what = task.status === "completed" ? described(entries) : counted(task.done_items, "item");
  offerUndo(`Moved ${what} to the trash`, task_id, changed);
}

export async function addressOf(path: string): Promise<string> {
  return (await api("POST", "/api/files/link", { path })).url;
}

export async function share(path: string, anchor?: Element): Promise<void> {
  await openShare(await addressOf(path), anchor);
}

export async function addToFavorites(path: string): Promise<void> {
  await setFavorite(await addressOf(path), true);
}

export async function remove(entries: Entry[]): Promise<void> {
  const folders = entries.filter(isFolder);
  const inside = !folders.length ? "" : folders.length === 1 ? `, with everything in “${folders[0].name}”` : `, with everything in ${folders.length} folders`;
  const consequence = `${entries.length === 1 ? "It" : "They"} will be removed from the disk${inside}. This cannot be undone.`;
  if (await confirmLoss(`Delete ${described(entries)} for good?`, consequence, "Delete for good")) await begin("delete", { paths: pathsOf(entries), recursive_paths: pathsOf(folders) });
}

export const newFolder = (pane: Pane) =>
  askName({ title: "New folder", verb: "Create" }, async (name) => {
    const { path } = await api("POST", "/api/files/mkdir", { parent_path: pane.path, name: name.trim() });
    await pane.load(pane.path, path);
  });

export function rename(pane: Pane, entry: Entry): Promise<void> {
  const asked = askName({ title: "Rename", verb: "Rename", value: entry.name }, async (name) => {
    if (name === entry.name) return;
    const { path } = await api("POST", "/api/files/rename", { path: entry.path, new_name: name.trim() });
    await pane.load(pane.path, path);
  });
  const field = one<HTMLInputElement>("dialog[open] input")!;
  const extension = isFolder(entry) ? -1 : field.value.lastIndexOf(".");
  if (extension > 0) field.setSelectionRange(0, extension);
  return asked;
}

/** It is kept for the tab, so that it survives going to another root by the sidebar. */
export const clipboard = {
  isFull: () => sessionStorage.getItem("file-clipboard") !== null,

  hold(operation: Transfer, entries: Entry[]): void {
    const slim = entries.map((entry) => [entry.name, Number(isFolder(entry))]);
    sessionStorage.setItem("file-clipboard", JSON.stringify({ operation, from: parentOf(entries[0].path), slim }));
    toast(`${operation === "move" ? "Cut" : "Copied"} ${described(entries)}. Paste in another folder.`);
  },

  async paste(folder: string): Promise<void> {
    const { operation, from, slim } = JSON.parse(sessionStorage.getItem("file-clipboard")!);
    const entries = slim.map(([name, folder]: [string, number]) => ({ name, path: from ? `${from}/${name}` : name, size: folder ? undefined : 0 }));
    await transfer(operation, entries, folder);
    if (operation === "move") sessionStorage.removeItem("file-clipboard");
  },
};
