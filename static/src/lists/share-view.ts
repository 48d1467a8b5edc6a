import { openShare } from "../sharing/dialog";
import type { ListModel } from "./model";

/** Opens the Share dialog with the link of the view that is shown. */
export async function shareView(model: ListModel): Promise<void> {
  await model.edits.settled(); // The dialog tells what the stored view shows.
  const { list, view } = model;
  await openShare(view.id === list.id ? `/list/${list.id}` : `/view/${view.id}`);
}
