/** Choosing, making and deleting workspaces. */
import { register } from "../lib/actions";
import { api, ApiError } from "../lib/api";
import { askAndSend, askName, field } from "../lib/dialog";
import { h, one } from "../lib/dom";
import type { Item } from "../lib/menu";
import { commands } from "../lib/palette";
import { leavingAfter, reloadIfStaying, remember, saved } from "../lib/screen";
import { joinedWorkspaces, mayWrite, workspaceId, writes } from "../pages/model";

export const workspaceUrl = `/api/workspaces/${workspaceId}`;

const go = (url: string) => saved().then(() => location.assign(url));
const counted = (count: number, noun: string) => `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;

/** The account keeps the choice, for other devices. */
async function enter(id: string): Promise<void> {
  await api("POST", `/api/workspaces/${id}/enter`);
  await go(`/?workspace=${id}`);
}

export function goHome(message: string): void {
  sessionStorage.setItem("message", message);
  location.assign("/");
}

const newWorkspace = () =>
  askName({ title: "New workspace", verb: "Create", help: "It has pages, tags and members of its own." }, async (name) =>
    enter((await api("POST", "/api/workspaces", { name })).workspace.id),
  );

export const workspaceItems: Item[] = [
  { label: "Members", icon: "users", keywords: "invite team people roles", run: () => go(`/settings/workspace?workspace=${workspaceId}#members`) },
  { label: "New workspace…", icon: "plus", keywords: "create team", run: newWorkspace },
];

export const switchItems = (): Item[] =>
  joinedWorkspaces().map(({ id, name, icon, role }) => ({
    label: name,
    emoji: icon,
    ...(id === workspaceId ? { icon: "check", hint: "Current" } : { icon: "layout-grid", hint: role[0].toUpperCase() + role.slice(1) }),
    run: () => enter(id),
  }));

async function deleteWorkspace(): Promise<void> {
  const { name, pageCount, memberCount } = (await api("GET", workspaceUrl)).workspace;
  const others = memberCount > 1 ? ` ${counted(memberCount - 1, "other member")} will lose it too.` : "";
  const loss = `Its ${counted(pageCount, "page")} will be gone for good, with history, comments, attachments and share links.${others} Private pages go with their owners. Projects, lists and files stay.`;
  const typed = h("input", { name: "confirmation", required: true, autocomplete: "off" });
  const submit = async () => {
    if (typed.value.trim() !== name.replace(/[\r\n]/g, "")) throw new ApiError(400, "That is not its name");
    await leavingAfter(api("DELETE", workspaceUrl));
    goHome(`“${name}” is deleted`);
  };
  await askAndSend({ title: `Delete “${name}”?`, verb: "Delete for good", danger: true }, submit, h("p", { class: "muted" }, loss), field("Type its name to confirm", typed));
}

register({ "delete-workspace": deleteWorkspace });
commands.push(() => [
  ...workspaceItems,
  ...switchItems().filter(({ hint }) => hint !== "Current").map((item) => ({ ...item, label: `Switch to ${item.label}`, keywords: "workspace" })),
]);

// Tabs share the cookie, so the one in use claims it.
const claim = () => document.hidden || remember("workspace", workspaceId);
for (const event of ["visibilitychange", "pointerdown", "keydown"]) document.addEventListener(event, claim, { capture: true });
addEventListener("focus", claim);
claim();

// Scripts hold the workspace and the rights that the screen began with, and must not act on others.
document.addEventListener("refreshed", () => {
  if (document.body.hasAttribute("data-restoring")) return; // It reloads once its report has been read.
  const { workspace, role } = one("#workspace")!.dataset;
  if (workspace !== workspaceId || writes(role) !== mayWrite) reloadIfStaying();
});
