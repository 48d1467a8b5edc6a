/** Access that names nobody: whether a page inherits, and whether anyone signed in can read a project. */
import { api } from "../lib/api";
import { ask } from "../lib/dialog";
import { type Child, h } from "../lib/dom";
import { openMenu } from "../lib/menu";
import { toast } from "../lib/toast";
import { type Access, type Change, choice, headcount, manages, menuButton, namesOf } from "./model";
import { emblem, list, row } from "./rows";

interface Setting {
  label: string;
  line: string;
  icon: string;
}

const RESTRICTED: Setting = {
  label: "Only people added here",
  line: "Nobody else can open it, not even the workspace’s owners",
  icon: "lock",
};
const INHERITING: Setting = {
  label: "Same as its parent",
  line: "Everyone who can open the page above it, or at the top the workspace",
  icon: "corner-down-right",
};
const PRIVATE: Setting = { label: "Only people added here", line: "Nobody else can open it", icon: "lock" };
const PUBLIC: Setting = {
  label: "Anyone signed in can read",
  line: "Any account on this server that has its address",
  icon: "eye",
};

function setInherits(access: Access, inherits: boolean, preview = false) {
  return api("PATCH", "/api/access", { thing: access.thing, inherits, preview });
}

async function restrict(access: Access, change: Change): Promise<void> {
  const Undo = () => change(() => setInherits(access, true));
  await change(async () => {
    const { losing } = await setInherits(access, false);
    if (losing.count) toast(`${namesOf(losing)} can no longer open it`, { Undo });
  });
}

async function inherit(access: Access, change: Change): Promise<void> {
  const { gaining } = await setInherits(access, true, true);
  const question = { title: `Open it to ${headcount(gaining.count)}?`, verb: "Give access" };
  const words = `${namesOf(gaining, 8)} will be able to open “${access.title}”, and the subpages that follow it.`;
  if (gaining.count && !(await ask(question, h("p", { class: "muted" }, words)))) return;
  await change(() => setInherits(access, true));
}

function setPublic(access: Access, change: Change, isPublic: boolean): Promise<void> {
  const url = access.thing.replace("/project/", "/api/projects/");
  return change(() => api("PATCH", url, { visibility: isPublic ? "public" : "private" }));
}

function settingRow(access: Access, present: Setting, offered: Map<Setting, () => unknown>): HTMLElement {
  const entries = [...offered].map(([setting, run]) => {
    const isPresent = setting === present;
    return choice(setting.label, setting.line, isPresent, isPresent ? () => {} : run);
  });
  const open = (button: HTMLElement) => openMenu(button, entries);
  const title = manages(access)
    ? menuButton("share-general", present.label, "General access", open)
    : present.label;
  return row(emblem(present), [title], present.line);
}

export function generalAccess(access: Access, change: Change): Child {
  const offered = new Map<Setting, () => unknown>();
  let present: Setting;
  if (access.guest && !manages(access) && !access.public) return null;
  if (access.restrictable) {
    offered.set(INHERITING, () => inherit(access, change));
    offered.set(RESTRICTED, () => restrict(access, change));
    present = access.inherits ? INHERITING : RESTRICTED;
  } else if (access.type === "project") {
    offered.set(PRIVATE, () => setPublic(access, change, false));
    offered.set(PUBLIC, () => setPublic(access, change, true));
    present = access.public ? PUBLIC : PRIVATE;
  } else {
    return null;
  }
  return list("General access", [settingRow(access, present, offered)]);
}
