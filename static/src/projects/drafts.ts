/** Documents' text that the server has not confirmed, kept in this browser, and sent later by any tab. */
import { api, ApiError } from "../lib/api";
import { one } from "../lib/dom";
import { saveAs } from "../lib/download";
import { Shelf } from "../lib/shelf";
import { toast } from "../lib/toast";

export interface Stored {
  content: string;
  revision: number;
  word_count?: number;
}
export interface Draft {
  editorId: string;
  url: string;
  screen: string;
  name: string;
  content: string;
  /** What the server had when this was last in step with it. */
  base: Stored;
  /** Fingerprints of texts that were sent since, with no reply. One of them may have been stored. */
  unanswered: string[];
}

export const drafts = new Shelf<Draft>("document-draft");

export function fingerprint(text: string): string {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 16777619);
  return `${text.length}:${hash}`;
}

export function sendText(url: string, content: string, base: Stored, init?: RequestInit): Promise<Stored> {
  const headers = { "Content-Type": "application/json", "If-Match": `"${base.revision}"` };
  return api("PATCH", url, { content, autosave: true }, { ...init, headers });
}

const offered = new Set<string>();

export function offerDownload(draft: () => Draft, reason: string): void {
  const { editorId, name } = draft();
  if (offered.has(editorId)) return;
  offered.add(editorId);
  const download = () => saveAs(`${name}.txt`, draft().content);
  toast(`Changes to “${name}” were not saved: ${reason}.`, { "Download them": download, Discard: () => drafts.remove(editorId) }, { stays: true });
}

async function recover(draft: Draft): Promise<void> {
  try {
    const latest = await api<Stored>("GET", draft.url);
    const ours = latest.content === draft.base.content || draft.unanswered.includes(fingerprint(latest.content));
    if (latest.content !== draft.content) {
      if (!ours) throw new ApiError(412, "");
      await sendText(draft.url, draft.content, latest);
    }
    if (drafts.all().some((kept) => kept.editorId === draft.editorId && kept.content === draft.content)) drafts.remove(draft.editorId);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (error.worthRetrying || error.status === 401 || offered.has(draft.editorId)) return;
    if (error.status === 403 || error.status === 404) return offerDownload(() => draft, error.message);
    offered.add(draft.editorId);
    toast(`“${draft.name}” has changes that are not saved yet.`, { Open: () => location.assign(draft.screen) }, { stays: true });
  }
}

function recoverAll(): void {
  const editing = one("#source") && one("#item")!.dataset.id;
  const version = one("#project")?.dataset.version;
  for (const draft of drafts.all()) if (draft.url !== `/api/documents/${editing}?version=${version}`) void recover(draft);
}

recoverAll();
addEventListener("online", recoverAll);
setInterval(recoverAll, 30_000);
