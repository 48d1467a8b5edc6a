/** Text that the server has not confirmed, kept in this browser. docs/saving.md has the protocol. */
import type { JSONContent } from "@tiptap/core";
import { api } from "../lib/api";
import { Shelf } from "../lib/shelf";

export interface Text {
  title: string;
  content: JSONContent;
}
export interface Stored extends Text {
  revision: number;
}
export interface Draft extends Text {
  url: string;
  editorId: string;
  saveNumber: number;
  baseRevision: number;
  /** From an editor of the shared document: its unsent changes, and the seeding that they belong to. */
  update?: string;
  epoch?: string;
  /** Its tab was closed or reloaded, so another may carry on as the same editor. */
  abandoned: boolean;
}

const shelf = new Shelf<Draft>("draft");

export const allDrafts = () => shelf.all();
export const keepDraft = (draft: Draft) => shelf.put(draft.editorId, draft);

/** Unless its editor has typed on since. */
export function dropDraft({ editorId, saveNumber }: Pick<Draft, "editorId" | "saveNumber">): void {
  const covered = allDrafts().some((draft) => draft.editorId === editorId && draft.saveNumber <= saveNumber);
  if (covered) shelf.remove(editorId);
}

export async function sendDraft(draft: Draft, init?: RequestInit): Promise<{ page: Stored; merged: boolean }> {
  const { url, abandoned: _, ...body } = draft;
  const reply = await (draft.epoch ? api("POST", `${url}/sync`, body, init) : api("PATCH", url, body, init));
  dropDraft(draft);
  return reply;
}
