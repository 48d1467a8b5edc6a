/** Uploads files and whole folders, a few at a time, as one line in the drawer. */
import { api, ApiError } from "../lib/api";
import { counted, fileSize } from "../lib/numbers";
import { notes, showReport } from "../lib/report";
import { upload } from "../lib/upload";
import { Line, showDrawer } from "./drawer";
import { fileUrl, labelOf, parentOf } from "./model";

/** A path below the folder that receives it. With no file, it is a folder. */
type Outgoing = { path: string; file?: File; problem?: string };

const AT_ONCE = 3;

export const picked = (files: File[]): Outgoing[] => files.map((file) => ({ path: file.webkitRelativePath || file.name, file }));

export async function dropped(transfer: DataTransfer): Promise<Outgoing[]> {
  // A drop's items are gone after the first wait.
  const items = [...transfer.items].filter(({ kind }) => kind === "file").map((item) => item.webkitGetAsEntry() ?? item.getAsFile()!);
  const found = picked(items.filter((item) => item instanceof File));
  const waiting = items.filter((item): item is FileSystemEntry => !(item instanceof File));
  for (const entry of waiting) {
    const path = entry.fullPath.slice(1);
    try {
      if (entry.isFile) found.push({ path, file: await new Promise((...ways) => (entry as FileSystemFileEntry).file(...ways)) });
      else {
        found.push({ path });
        const reader = (entry as FileSystemDirectoryEntry).createReader();
        for (let some: FileSystemEntry[]; (some = await new Promise((...ways) => reader.readEntries(...ways))).length; ) waiting.push(...some);
      }
    } catch {
      found.push({ path, problem: "The browser could not read it" });
    }
  }
  return found;
}

export async function uploadAll(items: Outgoing[], folder: string): Promise<void> {
  if (!items.length) return;
  const [cancel, sent, made] = [new AbortController(), new Map<File, number>(), new Map<string, Promise<unknown>>()];
  const files = items.flatMap(({ file }) => file ?? []);
  const total = files.reduce((sum, file) => sum + file.size, 0);
  const line = new Line(`Upload ${counted(files.length, "file")} to ${labelOf(folder)}`, () => cancel.abort());
  const failures: Record<string, string>[] = [];
  let [done, doneBytes] = [0, 0];

  const ensure = (path: string): Promise<unknown> => {
    if (path === folder) return Promise.resolve();
    const body = { parent_path: parentOf(path), name: path.slice(path.lastIndexOf("/") + 1) };
    const unlessThere = (error: ApiError) => error.status === 409 || Promise.reject(error);
    if (!made.has(path)) made.set(path, ensure(body.parent_path).then(() => api("POST", "/api/files/mkdir", body).catch(unlessThere)));
    return made.get(path)!;
  };
  const send = async ({ path, file, problem }: Outgoing) => {
    if (problem) throw new ApiError(400, problem);
    const parent = file ? parentOf(`${folder}/${path}`) : `${folder}/${path}`;
    await ensure(parent);
    if (!file || cancel.signal.aborted) return;
    const progress = (share: number) => {
      const soFar = [...sent.set(file, share * file.size).values()].reduce((sum, size) => sum + size, doneBytes);
      line.progress(`${done} of ${counted(files.length, "file")} · ${fileSize(soFar)} of ${fileSize(total)} · keep this tab open`, soFar / (total || 1));
    };
    try {
      if (await upload(fileUrl("upload", parent), [["file", file]], progress, cancel.signal)) done += 1;
    } finally {
      sent.delete(file);
      doneBytes += file.size;
    }
  };
  const queue = items.values();
  const work = async () => {
    for (const item of queue) if (!cancel.signal.aborted) await send(item).catch(({ message }) => failures.push({ file: item.path, message }));
  };

  showDrawer(true);
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  line.end(`${cancel.signal.aborted ? "Cancelled" : failures.length ? "Failed" : "Done"} · ${done} of ${counted(files.length, "file")}`, failures.length > 0);
  document.dispatchEvent(new Event("files-changed"));
  if (failures.length) await showReport("Not everything was uploaded", { Uploaded: done, Failed: failures.length }, notes("Failed", failures, "message", true));
}
