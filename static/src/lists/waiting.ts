/** Changes to rows that wait on this device. Those of a list that is out of reach are offered back. */
import { ApiError, api } from "../lib/api";
import { Shelf } from "../lib/shelf";
import { copy, toast } from "../lib/toast";
import type { Cells } from "./types";

export interface Batch {
  /** `was` has the words and ids that its writer saw in those cells. `before` is the row that it goes in front of. */
  rows: { id: string; before?: string | null; data: Cells; was?: Cells }[];
  delete: string[];
  /** Once it is stored, a toast offers to bring its rows back from the trash. */
  announced?: boolean;
  /** The cells that fit are stored, even if others are refused. */
  pasted?: boolean;
}

export type Waiting = Batch & { key: string; listId: string };

export const shelf = new Shelf<Waiting>("rows");

/** Oldest first. */
export const allWaiting = () => shelf.all().sort((a, b) => (a.key < b.key ? -1 : 1));

export const typedIn = (batch: Batch) =>
  batch.rows.map(({ data }) => Object.values(data).join("\t")).join("\n");

async function isOutOfReach(listId: string): Promise<boolean> {
  const refusal = await api("GET", `/api/lists/${listId}`).catch((error) => error);
  return refusal instanceof ApiError && refusal.status === 404;
}

export async function offerStranded(): Promise<void> {
  const waiting = allWaiting();
  for (const listId of new Set(waiting.map((batch) => batch.listId))) {
    const own = waiting.filter((batch) => batch.listId === listId);
    const text = own.map(typedIn).join("\n").trim();
    if (!text || !(await isOutOfReach(listId))) continue;
    const discard = () => {
      for (const { key } of own) shelf.remove(key);
    };
    const message = `“${text}” was not saved. Its list was deleted, or you no longer have access.`;
    toast(message, { Copy: () => copy(text), Discard: discard }, { stays: true });
  }
}
