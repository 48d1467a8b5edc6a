import { register, subject } from "./lib/actions";
import { api } from "./lib/api";
import { ask, confirmLoss, field } from "./lib/dialog";
import { h } from "./lib/dom";
import { DIVIDER, openMenu } from "./lib/menu";
import { refresh } from "./lib/screen";
import { toast } from "./lib/toast";

const urlOf = (element: HTMLElement) => `/api/notifications/${subject(element).id}`;
const act = (url: string, action: string, snoozedUntil?: Date) => api("PATCH", url, { action, snoozedUntil }).then(refresh);

function morningIn(days: number): Date {
  const moment = new Date();
  moment.setHours(24 * days + 9, 0, 0, 0);
  return moment;
}

function snoozeMenu(button: HTMLElement): void {
  const url = urlOf(button);
  const snooze = async (until: Date) => {
    await act(url, "snooze", until);
    toast("Snoozed", { Undo: () => act(url, "unread") });
  };
  const pick = async () => {
    const form = await ask({ title: "Snooze", verb: "Snooze" }, field("Until", h("input", { name: "until", type: "datetime-local", required: true })));
    if (form) await snooze(new Date(form.get("until") as string));
  };
  const times = { "For an hour": new Date(Date.now() + 3_600_000), "Until tomorrow": morningIn(1), "For a week": morningIn(7) };
  const hint = (until: Date) => until.toLocaleString([], { weekday: "short", hour: "numeric", minute: "2-digit" });
  const presets = Object.entries(times).map(([label, until]) => ({ label, hint: hint(until), run: () => snooze(until) }));
  openMenu(button, [...presets, { label: "Pick a time…", run: pick }]);
}

function noteMenu(button: HTMLElement): void {
  const [url, { title }, { status }] = [urlOf(button), subject(button), button.parentElement!.dataset];
  const remove = async () => {
    if (await confirmLoss(`Delete “${title}”?`, "The notification will be gone for good.", "Delete")) await api("DELETE", url).then(refresh);
  };
  openMenu(button, [
    status !== "accepted" && { label: "Accept", icon: "circle-check", run: () => act(url, "accept") },
    status !== "unread" && { label: "Mark unread", icon: "mail", run: () => act(url, "unread") },
    DIVIDER,
    { label: "Delete", icon: "trash-2", danger: true, run: remove },
  ]);
}

register({
  note: async (button) => {
    const url = urlOf(button);
    await act(url, button.dataset.verb);
    if (button.dataset.verb === "archive") toast("Archived", { Undo: () => act(url, "unarchive") });
  },
  snooze: snoozeMenu,
  "note-menu": noteMenu,
  "mail-notices": (box) => api("PATCH", "/api/notifications/settings", { mail: box.checked }).then(() => toast("Saved")),
  "read-all": () => api("POST", "/api/notifications/read-all").then(refresh),
});

document.addEventListener("click", (event) => {
  const link = (event.target as Element).closest<HTMLAnchorElement>('[data-status="unread"] [data-reads]');
  if (!link) return;
  const marked = api("PATCH", urlOf(link), { action: "read" }, { keepalive: true }).catch(() => {});
  if (event.ctrlKey || event.metaKey || event.shiftKey || link.origin !== location.origin) return;
  event.preventDefault(); // Or the next screen could be drawn with the old count.
  void marked.then(() => location.assign(link.href));
});
