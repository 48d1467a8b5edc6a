/** The list that a relation leads to, and the name of the way back. */
import { ApiError, api } from "../../lib/api";
import { field } from "../../lib/dialog";
import { h } from "../../lib/dom";
import { attempt } from "../../lib/toast";
import type { List } from "../views";
import { type Draft, type Part, setChoices } from "./parts";

export interface TypedRelation {
  listId: string;
  reverseLabel: string;
}

async function allLists(): Promise<List[]> {
  const lists: List[] = [];
  for (let hasMore = true; hasMore; ) {
    const reply = await api("GET", `/api/lists?limit=200&offset=${lists.length}`);
    lists.push(...reply.lists);
    hasMore = reply.pagination.hasMore;
  }
  return lists;
}

/** Another list would need other links, and so is another column. */
function existing(column: Draft, start: TypedRelation): Part<TypedRelation> {
  const element = h(
    "p",
    { class: "muted" },
    "This is related to a list that is in the trash, or that you cannot open.",
  );
  const describe = (other: List) => {
    const back = other.schema.fields.find(({ key }) => key === column.reverse);
    const link = h("a", { href: `/list/${other.id}` }, other.title);
    element.replaceChildren("Related to ", link, back ? `, where “${back.label}” leads back.` : ".");
  };
  if (!column.withheld) {
    element.textContent = "";
    void attempt(async () => describe((await api("GET", `/api/lists/${column.listId}`)).data));
  }
  return { element, typed: () => start, read: () => ({}) };
}

/** `chosen` is told the title of each list that is picked. */
export function relationPart(
  list: List,
  column: Draft,
  start: TypedRelation,
  chosen: (title: string) => void,
): Part<TypedRelation> {
  if (column.key && column.type === "relation") return existing(column, start);
  let { listId } = start;
  let lists: List[] = [];
  const select = h("select", { name: "listId" }, h("option", { value: "" }, "Loading…"));
  const back = h("input", {
    name: "reverseLabel",
    value: start.reverseLabel,
    placeholder: list.title,
    maxlength: 200,
    autocomplete: "off",
  });
  const backField = field("Name of the way back", back);
  backField.append(
    h("div", { class: "help" }, "That list gets a column which shows the rows here that link to it."),
  );
  select.addEventListener("input", () => {
    listId = select.value;
    chosen(lists.find(({ id }) => id === listId)?.title ?? "");
  });
  void attempt(async () => {
    lists = (await allLists()).filter(({ role }) => role === "owner" || role === "editor");
    lists.sort((a, b) => a.title.localeCompare(b.title));
    const titles = lists.map(({ id, title }): [string, string] => [
      id,
      id === list.id ? `${title} (this list)` : title,
    ]);
    setChoices(select, [["", "Choose a list"], ...titles], listId);
  });
  const read = () => {
    if (!listId) throw new ApiError(400, "Choose the list that this is related to");
    return { listId, reverseLabel: back.value.trim() || undefined };
  };
  const element = h("div", {}, field("Related to", select), backField);
  return { element, typed: () => ({ listId, reverseLabel: back.value }), read };
}
