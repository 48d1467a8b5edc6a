/** Sends the drafts that other tabs left behind. Sending one twice does no harm. */
import { api, ApiError } from "../lib/api";
import { refresh } from "../lib/screen";
import { toast } from "../lib/toast";
import { allDrafts, type Draft, dropDraft, sendDraft } from "./drafts";
import { openPageId, visit, workspaceId, writes } from "./model";

const offered = new Set<string>();

export function offerRescue(draft: Draft, reason: string, latest = () => draft): void {
  if (offered.has(draft.editorId)) return;
  offered.add(draft.editorId);
  const rescue = async () => {
    const { title, content } = latest();
    const { page } = await api("POST", "/api/pages", { workspaceId: await writableWorkspace(), title, content, private: true });
    dropDraft(latest());
    document.dispatchEvent(new Event("draft-rescued"));
    visit(page.id);
  };
  const message = `Changes to “${draft.title || "Untitled"}” were not saved. ${reason}.`;
  toast(message, { "Keep as a private page": rescue, Discard: () => dropDraft(latest()) }, { stays: true });
}

async function recover(): Promise<void> {
  const editing = document.getElementById("page-data") && `/api/pages/${openPageId}`;
  for (const draft of allDrafts().filter(({ url }) => url !== editing)) {
    try {
      await sendDraft(draft);
      await refresh();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (!error.worthRetrying && error.status !== 401) offerRescue(draft, error.message);
    }
  }
}

void recover();
addEventListener("online", recover);
setInterval(recover, 30_000);

/** The text may have been refused because its writer lost the right to this workspace. */
async function writableWorkspace(): Promise<string> {
  const joined: { id: string; role: string }[] = (await api("GET", "/api/workspaces")).workspaces;
  const writable = joined.filter(({ role }) => writes(role)).map(({ id }) => id);
  if (writable.includes(workspaceId)) return workspaceId;
  return writable[0] ?? (await api("POST", "/api/workspaces", { name: "Rescued text" })).workspace.id;
}
