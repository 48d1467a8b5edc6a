/** Zips into pages, and pages into zips. */
import { register, subject } from "../lib/actions";
import { api } from "../lib/api";
import { one } from "../lib/dom";
import { acceptFiles } from "../lib/dropping";
import type { Item } from "../lib/menu";
import { commands } from "../lib/palette";
import { refresh, saved } from "../lib/screen";
import { toast } from "../lib/toast";
import { pickFiles, uploadWithToast } from "../lib/upload";
import { mayWrite, type PageRef, workspaceId } from "./model";

const POLL_MS = 800;

const go = (url: string) => saved().then(() => location.assign(url));
const exportWorkspace = () => go(`/api/workspace/export/zip?workspace_id=${workspaceId}`);

export const exportItem = ({ id }: PageRef): Item => ({
  label: "Export with subpages",
  icon: "file-archive",
  keywords: "zip markdown download",
  run: () => go(`/api/pages/${id}/export/zip`),
});

export const importItem = ({ id }: PageRef): Item => ({
  label: "Import inside…",
  icon: "upload",
  keywords: "zip notion obsidian markdown",
  run: () => go(`/import?parent=${id}`),
});

async function send(files: File[]): Promise<void> {
  const parentId = one("#import")!.dataset.parent!;
  for (const file of files) {
    const fields: [string, string | File][] = [["workspaceId", workspaceId], ["parentId", parentId], ["file", file]];
    const reply = await uploadWithToast<{ import: { id: string }; repeated: boolean }>("/api/imports", fields, "Checking the zip…");
    if (!reply) return;
    const show = () => location.assign(`/import/${reply.import.id}`);
    if (reply.repeated) toast(`${file.name} is already imported here`, { Show: show });
    else if (files.length === 1) show();
    else await refresh();
  }
}

async function follow(): Promise<void> {
  if (one("[data-importing]") && !document.hidden) await refresh();
  setTimeout(follow, POLL_MS);
}

register({
  "pick-import": async () => send(await pickFiles(".zip,application/zip")),
  "cancel-import": (button) => api("POST", `/api/imports/${subject(button).id}/cancel`).finally(refresh),
  "export-workspace": exportWorkspace,
});

commands.push(() => [
  ...(mayWrite ? [{ label: "Import pages…", icon: "upload", keywords: "zip notion obsidian markdown", run: () => go(`/import?workspace=${workspaceId}`) }] : []),
  { label: "Export all pages", icon: "file-archive", keywords: "zip markdown download workspace", run: exportWorkspace },
]);

if (one("#import")) acceptFiles("Drop a zip to import it", (transfer) => send([...transfer.files]));
if (one("#imports, #import-report")) setTimeout(follow, POLL_MS);
