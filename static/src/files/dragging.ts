/** Anything with `data-folder` takes a drop: a row, a pane, a breadcrumb, a root in the sidebar. */
import { all } from "../lib/dom";
import { attempt, toast } from "../lib/toast";
import { type Entry, isWritable, parentOf, rootOf } from "./model";
import { type Transfer, transfer } from "./operations";
import type { Pane } from "./pane";
import { dropped, uploadAll } from "./uploading";

let dragged: Entry[] = [];

const holderAt = ({ target }: DragEvent) => (target as Element).closest?.<HTMLElement>("[data-folder]");
const hasFiles = (event: DragEvent) => !dragged.length && event.dataTransfer!.types.includes("Files");
const unmark = () => all("[data-folder][data-drop]").forEach((element) => delete element.dataset.drop);

/** Inside a root a drag moves, and between roots it copies. Ctrl or Alt always copies, and Shift moves. */
function meaning(event: DragEvent, folder: string): Transfer | undefined {
  if (!isWritable(folder) || dragged.some(({ path }) => `${folder}/`.startsWith(`${path}/`))) return;
  if (hasFiles(event) || (dragged.length && (event.ctrlKey || event.altKey))) return "copy";
  const from = dragged[0] && parentOf(dragged[0].path);
  if (!from || from === folder) return;
  return isWritable(from) && (event.shiftKey || rootOf(from) === rootOf(folder)) ? "move" : "copy";
}

export function dragsFrom(pane: Pane): void {
  pane.list.addEventListener("dragstart", (event) => {
    pane.include(pane.indexAt(event.target));
    dragged = pane.selection;
    (event.target as HTMLElement).classList.add("dragged");
    event.dataTransfer!.effectAllowed = "copyMove";
    event.dataTransfer!.setData("application/x-scrivenry-files", "");
  });
}

function stop(): void {
  dragged = [];
  unmark();
  for (const row of all(".file-row.dragged")) row.classList.remove("dragged");
}

addEventListener("dragover", (event) => {
  const holder = holderAt(event);
  const effect = holder && meaning(event, holder.dataset.folder!);
  unmark();
  if (effect) [holder.dataset.drop, event.dataTransfer!.dropEffect] = ["inside", effect];
  if (effect || hasFiles(event)) event.preventDefault();
});
addEventListener("dragleave", (event) => event.relatedTarget || unmark());
addEventListener("dragend", stop);
addEventListener("drop", (event) => {
  const [folder, entries, isUpload] = [holderAt(event)?.dataset.folder ?? "", dragged, hasFiles(event)];
  const effect = meaning(event, folder);
  stop();
  if (effect || isUpload) event.preventDefault();
  if (!effect) return isUpload && toast("Drop them on a folder that you can write to");
  void attempt(async () => (isUpload ? uploadAll(await dropped(event.dataTransfer!), folder) : transfer(effect, entries, folder)));
});
