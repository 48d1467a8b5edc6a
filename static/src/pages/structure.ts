/** Making, renaming and removing pages. */
import { api } from "../lib/api";
import { askText, confirmLoss } from "../lib/dialog";
import { one } from "../lib/dom";
import { refresh, saved } from "../lib/screen";
import { deleteWithUndo } from "../trash/undo";
import { openPageId, type Page, type PageRef, pageUrl, visit, workspaceId } from "./model";

const readPage = async (id: string): Promise<Page> => (await api("GET", `/api/pages/${id}?trash=true`)).page;

export async function newPage(parentId: string | null, fields: object = {}): Promise<void> {
  const place = parentId ? { parentId } : { workspaceId }; // A guest's parent is not in the sidebar's workspace.
  visit((await api("POST", "/api/pages", { ...place, ...fields })).page.id);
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
  const leaveTo = leaving ? (parentId ? pageUrl(parentId) : "/") : undefined;
  await deleteWithUndo(`/api/pages/${page.id}`, `“${page.title}” is in the trash`, { leaveTo });
  if (!leaving) await refresh();
}

export async function restorePage({ id }: PageRef): Promise<void> {
  await api("POST", `/api/pages/${id}/restore`);
  location.reload();
}

export async function deletePage({ id, title }: PageRef): Promise<void> {
  const consequence = "The page and all its subpages will be gone for good.";
  if (!(await confirmLoss(`Delete “${title}” for good?`, consequence, "Delete for good"))) return;
  await api("DELETE", `/api/pages/${id}?permanent=true`);
  location.replace("/trash");
}
