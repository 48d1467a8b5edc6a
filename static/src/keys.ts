import { register, subject } from "./lib/actions";
import { api } from "./lib/api";
import { confirmLoss } from "./lib/dialog";
import { one } from "./lib/dom";
import { refresh } from "./lib/screen";

one<HTMLFormElement>("#new-key")?.addEventListener("done", ({ detail, target }: CustomEventInit & Event) => {
  one("#secret")!.textContent = detail.key;
  one("#curl")!.textContent = `curl -H "Authorization: Bearer ${detail.key}" ${location.origin}/api/v1/pages`;
  one("#created-key")!.hidden = false;
  (target as HTMLFormElement).reset();
});

register({
  "revoke-key": async (button) => {
    const { id, title } = subject(button);
    if (!(await confirmLoss(`Revoke “${title}”?`, "Scripts that use this key will stop working at once.", "Revoke"))) return;
    await api("DELETE", `/api/api-keys/${id}`);
    one("#created-key")!.hidden = true;
    await refresh();
  },
});
