/** Making, renaming and removing pages. */
import { api } from "../lib/api";
import { askText, confirmLoss } from "../lib/dialog";
import { one } from "../lib/dom";
import { refresh, saved } from "../lib/screen";
import { toast } from "../lib/toast";
import { mayWrite, openPageId, type Page, type PageRef, pageUrl, visit, workspaceId } from "./model";

const JUST_TRASHED = "just-trashed";
const readPage = async (id: string): Promise<Page> => (await api("GET", `/api/pages/${id}?trash=true`)).page;

export async function newPage(parentId: string | null, fields: object = {}): Promise<void> {
  visit((await api("POST", "/api/pages", { workspaceId, parentId, ...fields })).page.id);
}

export async function renamePage({ id, title }: PageRef): Promise<void> {
  const typed = await askText("Rename", "Title", title, "Rename");
  if (typed === null) return;
  await api("PATCH", `/api/pages/${id}`, { title: typed });
  await refresh();
}

export async function trashPage(page: PageRef): Promise<void> {
  await saved();
  const leaving = page.id === openPageId || one(`#crumbs a[href="${pageUrl(page.id)}"]`);
  const parentId = leaving && (await readPage(page.id)).parentId;
  await api("DELETE", `/api/pages/${page.id}`);
  if (leaving) {
    sessionStorage.setItem(JUST_TRASHED, JSON.stringify({ ...page, returnTo: openPageId }));
    location.assign(parentId ? pageUrl(parentId) : "/");
  } else {
    offerUndo(page);
    await refresh();
  }
}

function offerUndo({ id, title, returnTo }: PageRef & { returnTo?: string }): void {
  const undo = () => api("POST", `/api/pages/${id}/restore`).then(() => (returnTo ? visit(returnTo) : refresh()));
  toast(`“${title}” is in the trash`, { Undo: undo });
}

export async function restorePage({ id, title }: PageRef): Promise<void> {
  await api("POST", `/api/pages/${id}/restore`);
  if (id === openPageId) return location.reload();
  toast(`“${title}” is restored`, { Open: () => visit(id) });
  await refresh();
}

export async function deletePage({ id, title }: PageRef): Promise<void> {
  const consequence = "The page and all its subpages will be gone for good.";
  if (!(await confirmLoss(`Delete “${title}” forever?`, consequence, "Delete forever"))) return;
  await api("DELETE", `/api/pages/${id}?permanent=true`);
  if (id === openPageId) location.replace("/trash");
  else await refresh();
}

export async function emptyTrash(): Promise<void> {
  if (!(await confirmLoss("Empty the trash?", `Every ${mayWrite ? "page and list" : "list of yours"} in it will be gone for good.`, "Empty trash"))) return;
  await api("POST", "/api/lists/empty-trash");
  if (mayWrite) await api("POST", `/api/pages/empty-trash?workspace_id=${workspaceId}`);
  await refresh();
}

const justTrashed = sessionStorage.getItem(JUST_TRASHED);
sessionStorage.removeItem(JUST_TRASHED);
if (justTrashed) offerUndo(JSON.parse(justTrashed));
