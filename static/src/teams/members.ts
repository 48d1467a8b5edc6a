/** A workspace's list of members and invitations. */
import { register, subject } from "../lib/actions";
import { api } from "../lib/api";
import { confirmLoss } from "../lib/dialog";
import { openMenu } from "../lib/menu";
import { leavingAfter, refresh } from "../lib/screen";
import { copy, toast } from "../lib/toast";
import { showLink } from "./inviting";
import { goHome, workspaceUrl } from "./workspaces";

const urlOf = (control: HTMLElement) => control.closest<HTMLElement>("[data-url]")!.dataset.url!;
const isMine = (control: HTMLElement) => subject(control).id === document.body.dataset.user;

async function makeLink(role: string): Promise<void> {
  const { invitation } = await api("POST", `${workspaceUrl}/invitations`, { role });
  await refresh();
  await showLink(`A link for ${role}s`, `Anyone who has it can join for 7 days. It replaces any earlier link for ${role}s.`, invitation.url);
}

/** Sends what a select now says, and puts it back if that is refused. */
async function sendChoice(select: HTMLSelectElement, send: () => Promise<unknown>): Promise<void> {
  const before = [...select.options].findIndex((option) => option.defaultSelected);
  try {
    await send();
    await refresh();
  } finally {
    select.selectedIndex = Math.max(0, before); // After a change, the redraw has replaced this one.
  }
}

function changeRole(select: HTMLSelectElement): Promise<void> {
  const role = select.value;
  return sendChoice(select, async () => {
    if (isMine(select) && !(await confirmLoss("Stop being an owner?", "Only another owner can make you one again.", "Step down"))) return;
    await api("PATCH", urlOf(select), { role });
    if (isMine(select)) location.reload();
    else toast(`${subject(select).title} is now ${/^[eo]/.test(role) ? "an" : "a"} ${role}`);
  });
}

async function remove(button: HTMLElement): Promise<void> {
  const links = " Open links, and invitations that they made, are withdrawn.";
  if (!(await confirmLoss(`Remove ${subject(button).title}?`, `They lose access at once. What they wrote stays.${links}`, "Remove"))) return;
  await api("DELETE", urlOf(button));
  await refresh();
}

async function leave(button: HTMLElement): Promise<void> {
  if (!(await confirmLoss("Leave this workspace?", "You will need a new invitation to come back. What you wrote stays.", "Leave"))) return;
  await leavingAfter(api("DELETE", urlOf(button)));
  goHome("You have left the workspace");
}

async function handOver(button: HTMLElement): Promise<void> {
  const { id, title } = subject(button);
  if (!(await confirmLoss(`Hand over to ${title}?`, "They become an owner, and you an editor. Only an owner can undo that.", "Hand over"))) return;
  await api("POST", `${workspaceUrl}/hand-over`, { userId: id });
  location.reload();
}

register({
  "member-role": changeRole,
  "member-menu": (button) =>
    openMenu(button, isMine(button) ? [{ label: "Leave…", icon: "log-out", danger: true, run: () => leave(button) }] : [
      { label: "Hand over…", icon: "crown", run: () => handOver(button) },
      { label: "Remove…", icon: "user-minus", danger: true, run: () => remove(button) },
    ]),
  "invite-link": (button) =>
    openMenu(button, [
      { label: "For editors", icon: "pencil", run: () => makeLink("editor") },
      { label: "For commenters", icon: "message-square", run: () => makeLink("commenter") },
      { label: "For viewers", icon: "eye", run: () => makeLink("viewer") },
    ]),
  "copy-invitation": (button) => copy(button.dataset.link),
  withdraw: (button) => api("DELETE", urlOf(button)).then(() => (toast("Withdrawn. Its link no longer works."), refresh())),
});
