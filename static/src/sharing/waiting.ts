/** Those who have no access yet: they have asked for it, or are invited. */
import { api } from "../lib/api";
import { type Child, h, iconButton } from "../lib/dom";
import { copy } from "../lib/toast";
import { type Access, type Change, type Invitation, ROLES } from "./model";
import { emblem, initial, list, row } from "./rows";

export function requestList(access: Access, change: Change, offer: (email: string) => void): Child {
  const rows = access.requests.map(({ id, name, email }) => {
    const choose = h("button", { class: "button quiet", onclick: () => offer(email) }, "Choose");
    const run = () => change(() => api("DELETE", `/api/access/requests/${id}`));
    const dismiss = iconButton({ label: `Dismiss the request of ${name}`, icon: "x", run });
    return row(initial(name), [name], email, choose, dismiss);
  });
  return list("Asking for access", rows);
}

function invitationRow(invitation: Invitation, change: Change): HTMLElement {
  const { id, email, role, url } = invitation;
  const end = new Date(invitation.expiresAt);
  const works = end > new Date();
  const term = works ? `Until ${end.toLocaleDateString([], { day: "numeric", month: "short" })}` : "Expired";
  const link = h(
    "button",
    { class: "button quiet", "data-link": url, onclick: () => copy(url) },
    "Copy link",
  );
  const run = () => change(() => api("DELETE", `/api/invitations/${id}`));
  const withdraw = iconButton({ label: `Withdraw the invitation to ${email}`, icon: "x", run });
  return row(emblem({ icon: "mail" }), [email], `${ROLES[role].label} · ${term}`, works && link, withdraw);
}

export function invitationList(access: Access, change: Change): Child {
  const rows = access.invitations.map((each) => invitationRow(each, change));
  return list("Invited", rows);
}
