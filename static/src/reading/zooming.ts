/** A picture in a text opens large. */
import { openDialog } from "../lib/dialog";
import { h, iconButton } from "../lib/dom";

/** Beyond this, a small picture would only blur. */
const MOST_ENLARGED = 2;

/** A picture that has loaded, and does not lead elsewhere. */
export const isZoomable = (target: unknown): target is HTMLImageElement =>
  target instanceof HTMLImageElement &&
  target.naturalWidth > 0 &&
  target.matches(".prose img:not(a[href] *, .drawing *, .list-in-page *)");

export function zoom({ currentSrc, alt, naturalWidth }: HTMLImageElement): void {
  const isDrawn = /^(blob:|data:image\/svg)/.test(currentSrc);
  const picture = h("img", { src: currentSrc, alt, class: isDrawn && "drawn" });
  if (!isDrawn) picture.style.maxWidth = `${naturalWidth * MOST_ENLARGED}px`;
  const closer = iconButton({ label: "Close", icon: "x", run: () => dialog.close() });
  const dialog = openDialog("Picture", "zoomed", closer, picture);
  // The second click of a double click must not close what the first has opened.
  dialog.addEventListener("click", ({ detail }) => detail < 2 && dialog.close());
}

function zoomIfRead(event: Event): void {
  if (!isZoomable(event.target) || event.target.closest(".ProseMirror")) return;
  event.preventDefault();
  zoom(event.target);
}

document.addEventListener("click", zoomIfRead);
document.addEventListener("keydown", (event) => event.key === "Enter" && zoomIfRead(event));
