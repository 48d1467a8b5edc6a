/** The texts of rows that are duplicated. */
import { api } from "../lib/api";
import { saved } from "../lib/screen";
import type { ListModel } from "./model";
import type { Row } from "./types";

/** Gives each copy, which is among the list's edits by now, the text of the row at the same index. */
export async function copyTexts(model: ListModel, originals: Row[], copies: Row[]): Promise<void> {
  if (originals.some(({ pageId }) => pageId)) await saved();
  for (const [index, { pageId }] of originals.entries()) {
    if (!pageId) continue;
    const { content } = (await api("GET", `/api/pages/${pageId}`)).page;
    const { page } = await api("POST", `${model.url}/data/${copies[index].id}/page`);
    await api("PATCH", `/api/pages/${page.id}`, { content, baseRevision: page.revision });
  }
}
