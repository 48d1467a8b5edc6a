import { register, subject } from "./lib/actions";
import { api, ApiError } from "./lib/api";
import { confirmLoss } from "./lib/dialog";
import { h, one } from "./lib/dom";
import { fileSize } from "./lib/numbers";
import { showReport } from "./lib/report";
import { refresh } from "./lib/screen";
import { toast } from "./lib/toast";
import { pickFiles, uploadWithToast } from "./lib/upload";

interface Restored {
  stats: Record<string, number>;
  warnings: string[];
}

const FIGURES = { pages: "Pages", projects: "Projects", lists: "Lists", attachments: "Attachments" };
const CONSEQUENCE =
  "It replaces the pages, projects, lists and inbox that are yours alone. What has other members stays, and gets a copy beside it. A safety copy is kept first.";
const copyUrl = (button: HTMLElement) => `/api/restore/safety-copies/${subject(button).id}`;

async function restore(what: string, send: () => Promise<Restored | null>): Promise<void> {
  if (!(await confirmLoss(`Restore ${what}?`, CONSEQUENCE, "Replace my data"))) return;
  const refusal = one("#restore-refusal")!;
  refusal.hidden = true;
  let restored: Restored | null = null;
  document.body.toggleAttribute("data-restoring", true);
  try {
    restored = await send();
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    // With no reply, or only a proxy's, the server may yet finish.
    const outcome = error.reply ? "Nothing was changed." : "The restore may still finish: reload in a while, and look for a new safety copy.";
    return void Object.assign(refusal, { textContent: `${error.message.replace(/[^.?]$/, "$&.")} ${outcome}`, hidden: false });
  } finally {
    document.body.toggleAttribute("data-restoring", Boolean(restored));
  }
  if (!restored) return;
  const { stats, warnings } = restored;
  const figures = Object.entries(FIGURES).filter(([name]) => name in stats).map(([name, label]) => [label, stats[name]]);
  await refresh();
  await showReport("Restored", Object.fromEntries(figures), ...warnings.slice(0, 50).map((warning) => h("p", { class: "notice" }, warning)));
  location.reload(); // The workspace itself may be another one now.
}

register({
  "restore-backup": async () => {
    const [file] = await pickFiles(".json,application/json", false);
    if (!file) return;
    const body = file.slice(0, file.size, "application/json");
    await restore(`“${file.name}” (${fileSize(file.size)})`, () => uploadWithToast("/api/restore", body, "Checking and restoring…"));
  },
  "restore-safety-copy": (button) =>
    restore("this safety copy", () => {
      const note = toast("Restoring…", {}, { stays: true });
      return api("POST", `${copyUrl(button)}/restore`, undefined, { signal: null }).finally(() => note.remove());
    }),
  "delete-safety-copy": async (button) => {
    if (!(await confirmLoss("Delete this safety copy?", "Whatever is only in it will be gone for good.", "Delete"))) return;
    await api("DELETE", copyUrl(button));
    await refresh();
  },
});
