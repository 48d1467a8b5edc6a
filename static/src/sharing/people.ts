/** Who has access, and where it comes from. The people of a group or a workspace fold away under it. */
import { api } from "../lib/api";
import { confirmLoss } from "../lib/dialog";
import { type Child, h, icon } from "../lib/dom";
import { DIVIDER, type Entry, openMenu } from "../lib/menu";
import { toast } from "../lib/toast";
import {
  type Access,
  type Change,
  GLYPHS,
  type Grant,
  granteeName,
  headcount,
  manages,
  menuButton,
  type Person,
  type Reason,
  ROLES,
  type Role,
  roleChoices,
} from "./model";
import { emblem, initial, list, row } from "./rows";

interface Team {
  key: string;
  name: string;
  type: "group" | "workspace";
  /** Null for a workspace's members, who each have their own. */
  role: Role | null;
  origin: string;
  grant?: Grant;
  people: Person[];
}

const ownRole = (role: Role) => h("span", { class: "share-role" }, ROLES[role].label);

function keyOf(reason: Reason): string {
  const where = reason.inherited ? `${reason.source?.thing}-${reason.role}` : "here";
  return `${reason.via}-${reason.id}-${where}`;
}

function originOf(reason: Reason): string {
  if (!reason.inherited) return "";
  return reason.source ? `from “${reason.source.title}”` : "from a place above";
}

/** Why someone has their role, unless it is just that they were added here, or are in the team `under`. */
function explanation(person: Person, access: Access, under?: Team): string {
  const reason = person.reasons.find(({ role }) => role === person.role);
  if (!reason || keyOf(reason) === under?.key) return "";
  const whose = person.userId === access.userId ? "your" : "their";
  if (reason.via === "creator") return access.type === "file" ? `It is in ${whose} home` : "Created it";
  if (reason.via === "user" && !reason.inherited) return "";
  const through = reason.name && `${reason.via === "membership" ? "in" : "through"} ${reason.name}`;
  return [ROLES[person.role].label, through, originOf(reason)].filter(Boolean).join(" ");
}

function teamsOf(access: Access): Team[] {
  const teams = new Map<string, Team>();
  for (const grant of access.grants) {
    if (grant.type === "user") continue;
    const key = `${grant.type}-${grant.groupId ?? grant.workspaceId}-here`;
    const name = grant.name ? granteeName(grant.type, grant.name) : `A ${grant.type} that you are not in`;
    teams.set(key, { key, name, type: grant.type, role: grant.role, origin: "", grant, people: [] });
  }
  for (const person of access.people) {
    for (const reason of person.reasons.filter(({ id }) => id)) {
      const key = keyOf(reason);
      const team = teams.get(key) ?? inheritedTeam(key, reason);
      if (!team.people.includes(person)) team.people.push(person);
      teams.set(key, team);
    }
  }
  return [...teams.values()];
}

function inheritedTeam(key: string, reason: Reason): Team {
  const type = reason.via === "group" ? "group" : "workspace";
  const name = granteeName(type, reason.name ?? "");
  if (reason.via === "membership") {
    return { key, name, type, role: null, origin: "each with their role there", people: [] };
  }
  return { key, name, type, role: reason.role, origin: originOf(reason), people: [] };
}

export class PeopleList {
  /** The teams that are unfolded, which stay so when the list is drawn anew. */
  private readonly unfolded = new Set<string>();

  constructor(private readonly change: Change) {}

  draw(access: Access): Child {
    const named = access.people.filter(({ reasons }) => access.guest || reasons.some(({ id }) => !id));
    const rows = named.map((person) => this.personRow(access, person));
    if (!access.guest || manages(access))
      rows.push(...teamsOf(access).map((team) => this.teamRow(access, team)));
    return list("Who has access", rows);
  }

  private personRow(access: Access, person: Person, under?: Team): HTMLElement {
    const isSelf = person.userId === access.userId;
    const grant = access.grants.find(({ userId }) => userId === person.userId);
    const isChangeable = !under && person.userId !== access.keeperId && (manages(access) || isSelf);
    const title = [
      person.name,
      isSelf && h("span", { class: "muted" }, " (you)"),
      person.guest && h("span", { class: "share-guest" }, "Guest"),
    ];
    const address = h("span", { class: "share-address", title: person.email }, person.email);
    const line = h("span", {}, address, explanation(person, access, under));
    const control = grant && isChangeable && this.control(access, grant, person.name, person.guest);
    return row(initial(person.name), title, line, control || ownRole(person.role));
  }

  private teamRow(access: Access, team: Team): HTMLElement {
    const members = h("ul", { "aria-label": team.name });
    const fold = h("button", { id: `share-${team.key}`, type: "button", class: "share-fold" });
    const showFolding = () => {
      const isOpen = this.unfolded.has(team.key);
      const shown = isOpen ? team.people : [];
      members.replaceChildren(...shown.map((each) => h("li", {}, this.personRow(access, each, team))));
      fold.ariaExpanded = String(isOpen);
    };
    fold.append(
      [headcount(team.people.length), team.origin].filter(Boolean).join(", "),
      icon("chevron-right"),
    );
    fold.addEventListener("click", () => {
      if (!this.unfolded.delete(team.key)) this.unfolded.add(team.key);
      showFolding();
    });
    showFolding();
    const control =
      team.grant && manages(access) && this.control(access, team.grant, team.name, !team.grant.name);
    const line = team.people.length > 0 && fold;
    const role = control || (team.role && ownRole(team.role));
    return h("div", {}, row(emblem(GLYPHS[team.type]), [team.name], line, role), members);
  }

  /** A stranger cannot simply be added again, so their removal is asked about, and not undone. */
  private control(access: Access, grant: Grant, name: string, isStranger: boolean): HTMLElement | false {
    const isSelf = grant.userId === access.userId;
    const others = access.grants.filter((each) => each !== grant && each.userId && each.role === "owner");
    if (!access.inherits && grant.userId && grant.role === "owner" && !others.length) return false;
    const entries: Entry[] = manages(access)
      ? [...roleChoices(grant.role, (role) => this.setRole(grant, role, isSelf)), DIVIDER]
      : [];
    if (isSelf) entries.push({ label: "Remove yourself…", danger: true, run: () => this.leave(grant) });
    else
      entries.push({
        label: "Remove",
        danger: true,
        run: () => this.remove(access, grant, name, isStranger),
      });
    const open = (button: HTMLElement) => openMenu(button, entries);
    return menuButton(`share-${grant.id}`, ROLES[grant.role].label, `Role of ${name}`, open);
  }

  private async setRole(grant: Grant, role: Role, isSelf: boolean): Promise<void> {
    if (role === grant.role) return;
    const loss = "Unless you are one for another reason, only an owner can make you one again.";
    const stepsDown = isSelf && grant.role === "owner";
    if (stepsDown && !(await confirmLoss("Stop being an owner?", loss, "Step down"))) return;
    await this.change(() => api("PATCH", `/api/access/${grant.id}`, { role }));
  }

  private async leave(grant: Grant): Promise<void> {
    const loss = "You keep only the access that you have in other ways. What you wrote stays.";
    if (!(await confirmLoss("Remove yourself?", loss, "Remove"))) return;
    await this.change(() => api("DELETE", `/api/access/${grant.id}`));
  }

  private async remove(access: Access, grant: Grant, name: string, isStranger: boolean): Promise<void> {
    const loss = "They lose this access at once, and may need a new invitation to come back.";
    if (isStranger && !(await confirmLoss(`Remove ${name}?`, loss, "Remove"))) return;
    const { role, email, groupId, workspaceId } = grant;
    const again = { thing: access.thing, role, email, groupId, workspaceId };
    const Undo = () => this.change(() => api("POST", "/api/access", again));
    await this.change(async () => {
      await api("DELETE", `/api/access/${grant.id}`);
      toast(`Removed ${name}`, isStranger ? {} : { Undo });
    });
  }
}
