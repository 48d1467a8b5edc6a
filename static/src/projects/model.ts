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

interface Level {
  id?: string;
  folders: Level[];
  documents: unknown[];
}

/** What is in a folder, or in the whole draft, at any depth. The screen may be behind, so a warning asks the server. */
export async function countInside(folderId?: string): Promise<{ documents: number; folders: number }> {
  const below = (level: Level): Level[] => [level, ...level.folders.flatMap(below)];
  const top = below(await api<Level>("GET", apiUrl(`projects/${projectId}/tree`))).find(({ id }) => id === folderId);
  const levels = top ? below(top) : [];
  return { documents: levels.reduce((sum, level) => sum + level.documents.length, 0), folders: Math.max(0, levels.length - 1) };
}
