/** A board's lanes: which there are, and their rows. */
import { api } from "../lib/api";
import type { ListModel } from "./model";
import { known, remember } from "./references";
import { type Column, itemsIn, type Reference, type Row, type Value } from "./types";
import type { Filter, Summary } from "./views";

export const CARDS_AT_A_TIME = 30;
const MOST_LANES = 30;
const MOST_FETCHED = 1000;
/** People who have no row yet get a lane until there are this many. */
const MOST_WITH_IDLE = 8;

export interface Lane {
  /** An option, a person's id or a tick. Null for the rows that have none. */
  value: string | boolean | null;
  label: string;
  rows: Row[];
  total: number;
}

export interface Lanes {
  column: Column;
  lanes: Lane[];
  /** How many options or people have no lane. */
  unshown: number;
  rowCount: number;
}

function filterFor({ key }: Column, { value }: Pick<Lane, "value">): Filter {
  return value === null
    ? { key, operator: "empty", value: "true" }
    : { key, operator: "eq", value: String(value) };
}

export async function fetchCards(
  model: ListModel,
  column: Column,
  lane: Lane,
  offset: number,
  limit: number,
) {
  const query = model.selection([filterFor(column, lane)]);
  const reply = await api("GET", `${model.url}/data?${query}&limit=${limit}&offset=${offset}`);
  return { rows: reply.rows as Row[], total: reply.pagination.total as number };
}

/** Those who have rows, and then some who could. */
async function people(model: ListModel, assigned: string[]): Promise<string[]> {
  const offered: Reference[] = (await api("GET", `${model.url}/people`)).people;
  remember(offered.map(({ id, name }) => ({ id, name })));
  const idle = model.mayEdit ? offered.filter(({ id }) => !assigned.includes(id)) : [];
  return [...assigned, ...idle.slice(0, Math.max(0, MOST_WITH_IDLE - assigned.length)).map(({ id }) => id)];
}

/** `shown` are the lanes on the screen, which get as many cards again. */
export async function fetchLanes(model: ListModel, column: Column, shown: Lane[]): Promise<Lanes> {
  const grouped = model.selection([], { layout: "table", tableGroup: column.key, sorts: [], totals: {} });
  const reply = await api("GET", `${model.url}/data?${grouped}&$summary=true&limit=1`);
  const { groups } = reply.summary as Summary;
  const used = new Set(groups.flatMap(({ value }): unknown[] => [value].flat()));
  const assigned = [...used].filter((value) => typeof value === "string");
  const named = column.type === "person" ? await people(model, assigned) : (column.options ?? []);
  const values = column.type === "boolean" ? [false, true] : [null, ...named.slice(0, MOST_LANES)];
  const lanes = await Promise.all(
    values.map(async (value) => {
      const lane: Lane = { value, label: "", rows: [], total: 0 };
      const count = shown.find((other) => other.value === value)?.rows.length ?? 0;
      const limit = Math.min(MOST_FETCHED, Math.max(CARDS_AT_A_TIME, count));
      const hasRows = used.has(value) || typeof value !== "string";
      return hasRows ? { ...lane, ...(await fetchCards(model, column, lane, 0, limit)) } : lane;
    }),
  );
  for (const lane of lanes) {
    remember(lane.rows.flatMap(({ references }) => Object.values(references ?? {}).flat()));
    lane.label = known(String(lane.value))?.name ?? "Unknown";
  }
  if (column.type === "person") {
    lanes.sort(
      (a, b) => Number(b.value === null) - Number(a.value === null) || a.label.localeCompare(b.label),
    );
  }
  return { column, lanes, unshown: Math.max(0, named.length - MOST_LANES), rowCount: reply.pagination.total };
}

/** The cell of a row that goes from one lane to another. Its other people stay. */
export function cellAfterMove(column: Column, cell: Value, from: Lane | undefined, to: Lane): Value {
  if (column.type !== "person" || to.value === null) return to.value;
  return [...new Set([...itemsIn(cell).filter((id) => id !== from?.value), String(to.value)])];
}
