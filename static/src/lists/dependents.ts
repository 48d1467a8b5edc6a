/** Says what in other lists depends on rows or a list, before they go to the trash. */
import { type ApiError, api } from "../lib/api";
import { ask } from "../lib/dialog";
import { h } from "../lib/dom";
import { counted } from "../lib/numbers";

async function agrees(title: string, dependents: string[]): Promise<boolean> {
  if (!dependents.length) return true;
  const answer = await ask(
    { title, verb: "Move to trash", danger: true },
    h("ul", { class: "dependents" }, ...dependents.map((sentence) => h("li", {}, sentence))),
    h("p", { class: "muted" }, "Restoring from the trash brings the links back."),
  );
  return answer !== null;
}

export async function mayTrashList(listId: string, title: string): Promise<boolean> {
  const { dependents } = await api("GET", `/api/lists/${listId}/dependents`);
  return agrees(`Move “${title}” to the trash?`, dependents);
}

/** With the server out of reach the deletion waits like any edit. It can be undone. */
export async function mayTrashRows(listId: string, rows: string[]): Promise<boolean> {
  const { dependents } = await api("POST", `/api/lists/${listId}/dependents`, { rows }).catch(
    (error: ApiError) => (error.status === 0 ? { dependents: [] } : Promise.reject(error)),
  );
  return agrees(`Move ${counted(rows.length, "row")} to the trash?`, dependents);
}
