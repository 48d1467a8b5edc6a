import { openShare } from "../sharing/dialog";
import type { ListModel } from "./model";

/** The address under which a view's link is kept. The first view has the list's. */
export const linkAddress = ({ list }: ListModel, viewId: string) =>
  viewId === list.id ? `/list/${list.id}` : `/view/${viewId}`;

export async function shownAddress(model: ListModel): Promise<string> {
  await model.edits.settled(); // The dialog tells what the stored view shows.
  return linkAddress(model, model.view.id);
}

/** Opens the Share dialog with the link of the view that is shown. */
export const shareView = async (model: ListModel) => openShare(await shownAddress(model));
