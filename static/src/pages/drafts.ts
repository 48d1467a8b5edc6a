/** Text that the server has not confirmed, kept in this browser. docs/saving.md has the protocol. */
import type { JSONContent } from "@tiptap/core";
import { api, parse } from "../lib/api";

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

const PREFIX = `draft:${document.body.dataset.user ?? "guest"}:`;

export function allDrafts(): Draft[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.map((key) => parse(localStorage[key])).filter(Boolean);
  } catch {
    return []; // Storage is switched off.
  }
}

/** False if the browser has no room for it. */
export function keepDraft(draft: Draft): boolean {
  try {
    localStorage.setItem(PREFIX + draft.editorId, JSON.stringify(draft));
    return true;
  } catch {
    return false;
  }
}

/** Unless its editor has typed on since. */
export function dropDraft({ editorId, saveNumber }: Draft): void {
  const covered = allDrafts().some((draft) => draft.editorId === editorId && draft.saveNumber <= saveNumber);
  if (covered) localStorage.removeItem(PREFIX + editorId);
}

export async function sendDraft(draft: Draft, init?: RequestInit): Promise<{ page: Stored; merged: boolean }> {
  const { url, abandoned: _, ...body } = draft;
  const reply = await api("PATCH", url, body, init);
  dropDraft(draft);
  return reply;
}
