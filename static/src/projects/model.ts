import { api } from "../lib/api";
import { one } from "../lib/dom";

export interface Thing {
  kind: "folder" | "document";
  id: string;
  title: string;
  parentId: string;
}

/** What the server last said of the project. */
export const facts = () => one("#project")!.dataset;
export const { project: projectId, version } = facts() as Record<string, string>;
export const editable = "editable" in facts();

export const apiUrl = (path: string, query: Record<string, string> = {}) => `/api/${path}?${new URLSearchParams({ version, ...query })}`;
export const screenUrl = (path = "", number = version) => `/project/${projectId}${path}?version=${number}`;

/** The folder or document whose screen this is. */
export function openThing(): Thing | undefined {
  const { kind, id, title, parent } = one("#item")?.dataset ?? {};
  return id ? { kind: kind as Thing["kind"], id, title: title!, parentId: parent! } : undefined;
}

/** The screen may be behind, so this asks the server. */
export async function isDraftEmpty(): Promise<boolean> {
  const top = await api<{ folders: unknown[]; documents: unknown[] }>("GET", apiUrl(`projects/${projectId}/tree`));
  return !top.folders.length && !top.documents.length;
}
