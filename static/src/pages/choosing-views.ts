/** Choosing the view of a list that a page is to show. */
import { api } from "../lib/api";
import { askName, choose } from "../lib/dialog";
import { type Item, matching } from "../lib/menu";
import { LAYOUTS } from "../lists/layouts";
import type { List } from "../lists/views";

type Put = (listId: string, viewId: string, title: string) => unknown;

const MOST_OFFERED = 30;

async function allLists(): Promise<Pick<List, "id" | "title">[]> {
  const found: Pick<List, "id" | "title">[] = [];
  for (let hasMore = true; hasMore; ) {
    const reply = await api("GET", `/api/lists?limit=1000&offset=${found.length}`);
    found.push(...reply.lists);
    hasMore = Boolean(reply.pagination?.hasMore && reply.lists.length);
  }
  return found;
}

async function chooseAmongViews(listId: string, put: Put): Promise<unknown> {
  const { title, views }: List = (await api("GET", `/api/lists/${listId}`)).data;
  const items = views.map(({ id, name, layout }) => ({
    label: name,
    icon: LAYOUTS[layout].icon,
    hint: LAYOUTS[layout].label,
    run: () => put(listId, id, title),
  }));
  return items.length === 1
    ? items[0].run()
    : choose(`Which view of “${title}”?`, (query) => matching(items, query));
}

async function makeList(title: string, put: Put): Promise<void> {
  const { data } = await api("POST", "/api/lists", { title });
  await put(data.id, data.id, title);
}

export async function askForNewList(put: Put): Promise<void> {
  let made: List | undefined;
  await askName({ title: "New list", verb: "Create" }, async (title) => {
    made = (await api("POST", "/api/lists", { title })).data;
  });
  if (made) await put(made.id, made.id, made.title);
}

export async function chooseView(put: Put): Promise<void> {
  const lists = allLists();
  choose("Show a list here", async (query) => {
    const items: Item[] = (await lists).map(({ id, title }) => ({
      label: title,
      icon: "table-2",
      run: () => chooseAmongViews(id, put),
    }));
    const fresh = query
      ? { label: `New list “${query}”`, icon: "plus", run: () => makeList(query, put) }
      : { label: "New list…", icon: "plus", run: () => askForNewList(put) };
    return [...matching(items, query).slice(0, MOST_OFFERED), fresh];
  });
}
