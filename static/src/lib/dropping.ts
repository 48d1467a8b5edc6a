import { one } from "./dom";
import { attempt } from "./toast";

const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");

/** Takes files that are dropped anywhere on the screen, unless a part of it has taken them first. */
export function acceptFiles(hint: string, take: (transfer: DataTransfer, target: Element) => unknown): void {
  const main = one("main")!;
  const clear = () => delete main.dataset.dropping;
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    if ((event.target as Element).closest?.("[contenteditable]")) clear();
    else main.dataset.dropping = hint;
  });
  addEventListener("dragleave", (event) => event.relatedTarget || clear());
  addEventListener("drop", (event) => {
    clear();
    if (!hasFiles(event) || event.defaultPrevented) return;
    event.preventDefault();
    void attempt(() => take(event.dataTransfer!, event.target as Element));
  });
}
