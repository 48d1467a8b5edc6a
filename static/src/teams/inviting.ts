/** The form that invites one or more addresses to a workspace. */
import { ApiError, api } from "../lib/api";
import { ask } from "../lib/dialog";
import { h, one } from "../lib/dom";
import { refresh } from "../lib/screen";
import { attempt, copy, toast } from "../lib/toast";
import { addressesIn } from "../sharing/addresses";
import { workspaceUrl } from "./workspaces";

interface Invited {
  invitations: { email: string; url: string }[];
  members: { email: string }[];
}

export async function showLink(title: string, advice: string, link: string): Promise<void> {
  const shown = h("div", { class: "copyable" }, h("code", { id: "invitation-link" }, link));
  if (await ask({ title, verb: "Copy the link" }, h("p", { class: "muted" }, advice), shown))
    await copy(link);
}

function report({ invitations, members }: Invited, isMailed: boolean): void {
  if (members.length === 1) toast(`${members[0].email} is a member`);
  if (members.length > 1) toast(`${members.length} of them are members`);
  if (!invitations.length) return;
  const [{ email, url }] = invitations;
  if (isMailed) {
    toast(
      `An invitation is on its way to ${invitations.length > 1 ? `${invitations.length} addresses` : email}`,
    );
  } else if (invitations.length > 1) {
    toast("This server sends no mail, so copy each link under Invited and pass it on", {}, { stays: true });
  } else {
    const advice = `This server sends no mail. The link works for 7 days, and only for ${email}.`;
    void showLink("Send them this link", advice, url);
  }
}

function showRefusal(why: string): void {
  const notice = one("#invite-refusal");
  if (notice) Object.assign(notice, { textContent: why, hidden: !why });
}

async function invite(form: HTMLFormElement): Promise<void> {
  if (form.ariaBusy) return;
  const fields = new FormData(form);
  const body = { emails: addressesIn(String(fields.get("emails"))), role: fields.get("role") };
  form.ariaBusy = "true";
  showRefusal("");
  try {
    report(await api("POST", `${workspaceUrl}/invitations`, body), "mails" in form.dataset);
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 400)) throw error;
    showRefusal(error.message.replace(/^Emails: /, ""));
    return;
  } finally {
    form.ariaBusy = null;
  }
  (form.elements.namedItem("emails") as HTMLInputElement).value = "";
  await refresh();
}

const form = one<HTMLFormElement>("#invite");
form?.addEventListener("submit", (event) => {
  event.preventDefault();
  void attempt(() => invite(form));
});
