/** Those who have no access yet: they have asked for it, or are invited. */
import { api } from "../lib/api";
import { type Child, h, iconButton } from "../lib/dom";
import { openMenu } from "../lib/menu";
import { copy } from "../lib/toast";
import {
  type Access,
  type AccessRequest,
  type Change,
  type Invitation,
  menuButton,
  ROLES,
  roleChoices,
} from "./model";
import { emblem, initial, list, row } from "./rows";

function requestRow({ id, name, email, known }: AccessRequest, change: Change): HTMLElement {
  const url = `/api/access/requests/${id}`;
  const roles = roleChoices(null, (role) => change(() => api("POST", url, { role })));
  const admit = menuButton(`admit-${id}`, "Give access", name, (button) => openMenu(button, roles));
  const run = () => change(() => api("DELETE", url));
  const dismiss = iconButton({ label: `Dismiss the request of ${name}`, icon: "x", run });
  const line = known ? email : `${email} · Nobody has confirmed that this address is theirs`;
  return row(initial(name), [name], line, admit, dismiss);
}

export function requestList(access: Access, change: Change): Child {
  const rows = access.requests.map((each) => requestRow(each, change));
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
