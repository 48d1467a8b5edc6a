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
  /** Its tab was closed or reloaded, so another may carry on as the same editor. */
  abandoned: boolean;
}

const shelf = new Shelf<Draft>("draft");

export const allDrafts = () => shelf.all();
export const keepDraft = (draft: Draft) => shelf.put(draft.editorId, draft);

/** Unless its editor has typed on since. */
export function dropDraft({ editorId, saveNumber }: Draft): void {
  const covered = allDrafts().some((draft) => draft.editorId === editorId && draft.saveNumber <= saveNumber);
  if (covered) shelf.remove(editorId);
}

export async function sendDraft(draft: Draft, init?: RequestInit): Promise<{ page: Stored; merged: boolean }> {
  const { url, abandoned: _, ...body } = draft;
  const reply = await api("PATCH", url, body, init);
  dropDraft(draft);
  return reply;
}
