import { api } from "../lib/api";
import { all, one } from "../lib/dom";
import type { Item } from "../lib/menu";

export interface PageRef {
  id: string;
  title: string;
}
export interface Page extends PageRef {
  icon: string | null;
  parentId: string | null;
  path: string[];
  workspaceId: string;
}

export const workspaceId = document.body.dataset.workspace!;
export const writes = (role?: string) => role === "owner" || role === "editor";
export const mayWrite = writes(one("#workspace")?.dataset.role);
export const joinedWorkspaces = () =>
  all<HTMLDataElement>("#workspaces data").map(({ value, textContent, dataset }) => ({ id: value, name: textContent!, icon: dataset.icon, role: dataset.role! }));
export const openPageId = one("#page")?.dataset.page;
export const pageUrl = (id: string) => `/page/${id}`;

export function visit(id: string, message?: string): void {
  if (message) sessionStorage.setItem("message", message);
  location.assign(pageUrl(id));
}

export async function findPages(title: string, { everywhere = false } = {}): Promise<Page[]> {
  const query = new URLSearchParams({ workspace_id: everywhere ? "" : workspaceId, title: title.slice(0, 200), limit: "12" });
  return (await api("GET", `/api/pages?${query}`)).pages;
}

export const pageItem = (page: Page, run: () => unknown): Item => ({ label: page.title, emoji: page.icon, icon: "file-text", run });
