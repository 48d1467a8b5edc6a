/** The people and rows that a cell can be given. */
import { api } from "../lib/api";
import { known, remember } from "./references";
import {
  type Column,
  habits,
  isComputed,
  isWritten,
  type Reference,
  type Row,
  valueIn,
  valueType,
} from "./types";
import type { List } from "./views";

const MOST_OFFERED = 30;

export interface Candidate extends Reference {
  hint?: string;
}

export interface Candidates {
  find(query: string): Promise<Candidate[]>;
  /** Finds the names that are not known yet. One that is gone stays without. */
  name(ids: string[]): Promise<void>;
  /** Resolves to what makes a row of a title, if the reader may and a title is enough. */
  maker(): Promise<((title: string) => Promise<Reference>) | undefined>;
}

function people(listId: string): Candidates {
  const find = async (q: string) => {
    const reply = await api<{ people: (Reference & { email?: string })[] }>(
      "GET",
      `/api/lists/${listId}/people?${new URLSearchParams({ q })}`,
    );
    const found = reply.people.map(({ id, name, email }) => ({
      id,
      name,
      hint: email === name ? undefined : email,
    }));
    remember(found);
    return found;
  };
  const name = async (ids: string[]) => {
    if (!ids.every(known)) await find("").catch(() => {});
  };
  return { find, name, maker: async () => undefined };
}

/** As on the server: its first filled text cell. Options and dates count only in a list with no text column. */
export function rowTitle(columns: Column[], { rowData }: Row): string {
  const written = columns.filter(({ type }) => isWritten(type));
  const naming = written.length ? written : columns.filter(({ type }) => !isComputed(type));
  const cells = naming.map(({ key }) => valueIn(rowData, key));
  return (
    cells.find((cell): cell is string => typeof cell === "string" && cell !== "")?.slice(0, 200) ??
    "Untitled row"
  );
}

function rows(listId: Promise<string>): Candidates {
  const opening = listId.then(async (id) => (await api<{ data: List }>("GET", `/api/lists/${id}`)).data);
  opening.catch(() => {}); // Whoever waits for it is told.
  const named = (list: List, row: Row): Reference => {
    const reference = {
      id: row.id,
      name: rowTitle(list.schema.fields, row),
      url: `/list/${list.id}?row=${row.id}`,
    };
    remember([reference]);
    return reference;
  };
  return {
    async find(query) {
      const asked = new URLSearchParams({ limit: String(MOST_OFFERED), ...(query && { $q: query }) });
      const [list, reply] = await Promise.all([
        opening,
        api<{ rows: Row[] }>("GET", `/api/lists/${await listId}/data?${asked}`),
      ]);
      return reply.rows.map((row) => named(list, row));
    },
    async name(ids) {
      const fetchOne = async (id: string) => {
        const list = await opening;
        named(list, (await api("GET", `/api/lists/${list.id}/data/${encodeURIComponent(id)}`)).data);
      };
      const unknown = ids.filter((id) => !known(id)).slice(0, MOST_OFFERED);
      await Promise.allSettled(unknown.map(fetchOne));
    },
    async maker() {
      const list = await opening;
      const { fields } = list.schema;
      const titled = fields.find(({ type }) => type === "text" || type === "textarea");
      const needsMore = fields.some((each) => each.required && each !== titled);
      if (!titled || needsMore || !["owner", "editor"].includes(list.role)) return undefined;
      return async (title) => {
        const body = { data: { [titled.key]: title }, ...habits };
        return named(list, (await api("POST", `/api/lists/${list.id}/data`, body)).data);
      };
    },
  };
}

/** A rollup's rows are those of the column that it reads. */
async function listBehind(list: List, column: Column): Promise<string> {
  if (column.listId) return column.listId;
  const through = list.schema.fields.find(({ key }) => key === column.relation)?.listId;
  if (!through) return list.id;
  const other: List = (await api("GET", `/api/lists/${through}`)).data;
  const read = other.schema.fields.find(({ key }) => key === column.field);
  return read ? listBehind(other, read) : through;
}

export function candidatesFor(list: List, column: Column): Candidates {
  return valueType(column) === "person" ? people(list.id) : rows(listBehind(list, column));
}
