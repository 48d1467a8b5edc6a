/** What /api/access says, and the words for it. */
import { api } from "../lib/api";
import { h, icon } from "../lib/dom";
import type { Item } from "../lib/menu";

export type Role = "viewer" | "commenter" | "editor" | "owner";
export type GranteeType = "user" | "group" | "workspace";

export interface Place {
  thing: string;
  type: string;
  title: string;
}

export interface Account {
  userId: string;
  name: string;
  email: string;
}

export interface Reason {
  role: Role;
  via: GranteeType | "creator" | "membership";
  id: string | null;
  name: string | null;
  inherited: boolean;
  source: Place | null;
}

export interface Person extends Account {
  role: Role;
  guest: boolean;
  reasons: Reason[];
}

export interface Grant {
  id: string;
  role: Role;
  type: GranteeType;
  name: string | null;
  email: string | null;
  userId: string | null;
  groupId: string | null;
  workspaceId: string | null;
}

export interface Invitation {
  id: string;
  email: string;
  role: Role;
  url: string;
  expiresAt: string;
}

export interface AccessRequest extends Account {
  id: string;
  known: boolean;
}

export interface Access extends Place {
  role: Role;
  inherits: boolean;
  shareable: boolean;
  restrictable: boolean;
  public: boolean;
  guest: boolean;
  userId: string;
  keeperId: string | null;
  follows: Place | null;
  grants: Grant[];
  people: Person[];
  invitations: Invitation[];
  requests: AccessRequest[];
  sendsMail: boolean;
}

export interface Grantee {
  id: string;
  type: GranteeType;
  name: string;
  /** A person's address, or a group's workspace. */
  detail: string;
}

export interface Crowd {
  count: number;
  people: Account[];
}

/** Makes a change, and then draws the dialog and the screen anew, whether or not it was refused. */
export type Change = (request: () => Promise<unknown>) => Promise<void>;

export const ROLES: Record<Role, { label: string; may: string }> = {
  viewer: { label: "Viewer", may: "Can read it" },
  commenter: { label: "Commenter", may: "Can read it and comment" },
  editor: { label: "Editor", may: "Can comment and make changes" },
  owner: { label: "Owner", may: "Can change it, and who has access" },
};

export const GLYPHS: Record<GranteeType, { icon: string }> = {
  user: { icon: "user" },
  group: { icon: "users" },
  workspace: { icon: "layout-grid" },
};

export async function accessTo(address: string): Promise<Access> {
  return (await api("GET", `/api/access?${new URLSearchParams({ thing: address })}`)).access;
}

export const manages = (access: Access) => access.shareable && access.role === "owner";

export const granteeName = (type: string, name: string) =>
  type === "workspace" ? `Everyone in ${name}` : name;

export const headcount = (count: number) => `${count.toLocaleString()} ${count === 1 ? "person" : "people"}`;

/** Such as "Ana, Ben and 3 others". */
export function namesOf({ count, people }: Crowd, most = 3): string {
  const names = people.slice(0, most).map(({ name }) => name);
  const others = count - names.length;
  if (!names.length) return headcount(count);
  if (others) names.push(others === 1 ? "1 other" : `${others.toLocaleString()} others`);
  return new Intl.ListFormat("en-GB").format(names);
}

/** A menu's entry with a line below it. Both texts are ours, and so need no escaping. */
export function choice(label: string, line: string, isChosen: boolean, run: () => unknown): Item {
  return { label, marked: { label, context: line }, hint: isChosen ? "✓" : undefined, run };
}

export function roleChoices(chosen: Role | null, choose: (role: Role) => unknown): Item[] {
  const roles = Object.keys(ROLES) as Role[];
  return roles.map((role) => choice(ROLES[role].label, ROLES[role].may, role === chosen, () => choose(role)));
}

export function menuButton(id: string, text: string, about: string, open: (button: HTMLElement) => void) {
  const attributes = { id, type: "button", class: "button quiet", "aria-haspopup": "menu" };
  const button = h(
    "button",
    { ...attributes, "aria-label": `${about}: ${text}` },
    text,
    icon("chevron-down"),
  );
  button.addEventListener("click", () => open(button));
  return button;
}
