/** A workspace's groups, in its settings. */
import { register, subject } from "../lib/actions";
import { api } from "../lib/api";
import { askAndSend, askName, confirmLoss } from "../lib/dialog";
import { all, h } from "../lib/dom";
import { openMenu } from "../lib/menu";
import { refresh } from "../lib/screen";
import { workspaceUrl } from "./workspaces";

interface Member {
  userId: string;
  name: string;
  email: string;
}

interface Group {
  id: string;
  name: string;
  members: Member[];
}

function checkbox({ userId, name, email }: Member, checked: boolean): HTMLElement {
  const input = h("input", { type: "checkbox", name: "member", value: userId, checked });
  return h("label", { class: "check" }, input, h("span", {}, name, h("small", {}, email)));
}

function filterOf(choices: HTMLElement): HTMLElement {
  const label = "Find a member";
  const input = h("input", { type: "search", class: "input", placeholder: label, "aria-label": label });
  input.addEventListener("input", () => {
    for (const each of all("label", choices)) {
      each.hidden = !each.textContent?.toLowerCase().includes(input.value.trim().toLowerCase());
    }
  });
  return input;
}

async function choosePeople(id: string): Promise<void> {
  const [{ groups }, { members }] = await Promise.all([
    api<{ groups: Group[] }>("GET", `${workspaceUrl}/groups`),
    api<{ members: Member[] }>("GET", `${workspaceUrl}/members`),
  ]);
  const group = groups.find((each) => each.id === id);
  if (!group) return refresh();
  const present = new Set(group.members.map(({ userId }) => userId));
  const boxes = members.map((member) => checkbox(member, present.has(member.userId)));
  const choices = h("div", { class: "group-choices" }, ...boxes);
  async function save(form: FormData): Promise<void> {
    const chosen = form.getAll("member");
    for (const { userId } of members) {
      const isChosen = chosen.includes(userId);
      if (isChosen === present.has(userId)) continue;
      await api(isChosen ? "PUT" : "DELETE", `/api/groups/${id}/members/${userId}`);
      if (!present.delete(userId)) present.add(userId);
    }
  }
  const question = { title: `People in “${group.name}”`, verb: "Save" };
  await askAndSend(question, save, members.length > 8 && filterOf(choices), choices);
  await refresh();
}

async function newGroup(): Promise<void> {
  let made: Group | undefined;
  await askName({ title: "New group", verb: "Create" }, async (name) => {
    made = (await api("POST", `${workspaceUrl}/groups`, { name })).group;
  });
  if (made) await choosePeople(made.id);
}

async function rename(id: string, value: string): Promise<void> {
  const question = { title: "Rename the group", verb: "Rename", value };
  await askName(question, (name) => api("PATCH", `/api/groups/${id}`, { name }));
  await refresh();
}

async function remove(id: string, name: string): Promise<void> {
  const loss = "Its people lose what was shared with the group. They stay in the workspace.";
  if (!(await confirmLoss(`Delete “${name}”?`, loss, "Delete"))) return;
  await api("DELETE", `/api/groups/${id}`);
  await refresh();
}

function openGroupMenu(button: HTMLElement): void {
  const { id, title } = subject(button);
  openMenu(button, [
    { label: "Choose people…", icon: "users", run: () => choosePeople(id) },
    { label: "Rename…", icon: "pencil", run: () => rename(id, title) },
    { label: "Delete…", icon: "trash-2", danger: true, run: () => remove(id, title) },
  ]);
}

register({ "new-group": newGroup, "group-menu": openGroupMenu });
