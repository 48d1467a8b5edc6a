/** Moving a page, after saying who will gain or lose it. */
import { api } from "../lib/api";
import { ask, choose } from "../lib/dialog";
import { h, one } from "../lib/dom";
import { type Item, matching } from "../lib/menu";
import { refresh, saved } from "../lib/screen";
import { toast } from "../lib/toast";
import { type Place, placeOf, rememberOpen } from "../lib/tree";
import { findPages, joinedWorkspaces, type Page, type PageRef, pageItem } from "./model";

const ROLES = [null, "viewer", "commenter", "editor", "owner"];
const MOST_NAMED = 8;

interface Change {
  userId: string;
  name: string;
  before: string | null;
  after: string | null;
}

interface Preview {
  changes: Change[];
  othersGaining: number;
  othersLosing: number;
}

interface Destination extends Place {
  toWorkspaceId?: string;
}

async function readPage(id: string): Promise<Page> {
  return (await api("GET", `/api/pages/${id}`)).page;
}

function outcome({ before, after }: Change): string {
  if (after === null) return "Will lose access";
  if (before === null) return `Will gain access, as ${after}`;
  return ROLES.indexOf(after) > ROLES.indexOf(before) ? `Will rise to ${after}` : `Will drop to ${after}`;
}

function people(count: number): string {
  return count === 1 ? "1 other person" : `${count} other people`;
}

function named(changes: Change[]): string {
  const me = document.body.dataset.user;
  const names = changes.filter(({ userId }) => userId !== me).map(({ name }) => name);
  if (names.length < changes.length) names.unshift("You");
  const more = names.length > MOST_NAMED ? [people(names.length - MOST_NAMED)] : [];
  return new Intl.ListFormat("en-GB").format([...names.slice(0, MOST_NAMED), ...more]);
}

function consequences({ changes, othersGaining, othersLosing }: Preview): [string, string][] {
  const lines = [...new Set(changes.map(outcome))].sort().map((what): [string, string] => {
    return [what, named(changes.filter((change) => outcome(change) === what))];
  });
  if (othersGaining) lines.push(["Will gain access", people(othersGaining)]);
  if (othersLosing) lines.push(["Will lose access", people(othersLosing)]);
  return lines;
}

async function confirmMove(pageId: string, { parentId, toWorkspaceId }: Destination): Promise<boolean> {
  const query = new URLSearchParams({ parent_id: parentId ?? "", to_workspace_id: toWorkspaceId ?? "" });
  const lines = consequences(await api<Preview>("GET", `/api/pages/${pageId}/move?${query}`));
  if (!lines.length) return true;
  const [page, parent] = await Promise.all([readPage(pageId), parentId ? readPage(parentId) : null]);
  const place = parent
    ? `into “${parent.title}”`
    : `to the top of ${toWorkspaceId ? "the other" : "the"} workspace`;
  const answer = await ask(
    { title: "This move changes who has access", verb: "Move" },
    h(
      "p",
      { class: "muted" },
      `“${page.title}” moves ${place}, and takes the access of that place. Restricted subpages keep their own.`,
    ),
    ...lines.map(([what, who]) => h("p", {}, h("strong", {}, `${what}: `), who)),
  );
  return answer !== null;
}

/** False if the person thinks better of it. */
export async function movePage(pageId: string, to: Destination, from: Destination): Promise<boolean> {
  const send = async ({ parentId, beforeId, toWorkspaceId }: Destination) => {
    await api("POST", "/api/pages/move", { pageId, newParentId: parentId, beforeId, toWorkspaceId });
  };
  if (to.parentId !== from.parentId || to.toWorkspaceId) {
    if (!(await confirmMove(pageId, to))) return false;
  }
  await saved();
  await send(to);
  toast("Page moved", { Undo: () => send(from).then(refresh) });
  return true;
}

async function placesFor(page: Page, query: string): Promise<Item[]> {
  const { id } = page;
  const writable = joinedWorkspaces().filter(({ role }) => role === "editor" || role === "owner");

  const moveTo = (parentId: string | null, workspaceId: string) => async () => {
    const row = one(`[data-tree="pages"] [data-id="${id}"]`);
    const from = { parentId: page.parentId, beforeId: row ? placeOf(row).beforeId : null };
    if (workspaceId === page.workspaceId) {
      await movePage(id, { parentId, beforeId: null }, from);
    } else {
      const to = { parentId, beforeId: null, toWorkspaceId: workspaceId };
      await movePage(id, to, { ...from, toWorkspaceId: page.workspaceId });
    }
    if (parentId) rememberOpen("pages", parentId, true);
    await refresh();
  };

  const topOf = ({ id: workspaceId, name }: { id: string; name: string }): Item => {
    const isHere = workspaceId === page.workspaceId;
    return {
      label: isHere ? "The top level" : name,
      ...(isHere ? { icon: "corner-left-up" } : { icon: "layout-grid", hint: "Another workspace" }),
      run: moveTo(null, workspaceId),
    };
  };

  const under = (parent: Page): Item => {
    const elsewhere = writable.find((each) => each.id === parent.workspaceId && each.id !== page.workspaceId);
    return { ...pageItem(parent, moveTo(parent.id, parent.workspaceId)), hint: elsewhere?.name };
  };

  const isPossible = (parent: Page) => {
    const isReached =
      parent.workspaceId === page.workspaceId || writable.some((each) => each.id === parent.workspaceId);
    return isReached && parent.id !== id && !parent.path.includes(id);
  };

  const parents = (await findPages(query, { everywhere: true })).filter(isPossible);
  const tops = matching(writable.map(topOf), query);
  const isHere = (item: Item) => !item.hint;
  const items = [...tops, ...parents.map(under)];
  return [...items.filter(isHere), ...items.filter((item) => !isHere(item))];
}

export function chooseParent({ id, title }: PageRef): void {
  const page = readPage(id); // Not awaited here, or what is typed meanwhile would be lost.
  choose(`Move “${title}” to…`, async (query) => placesFor(await page, query));
}
