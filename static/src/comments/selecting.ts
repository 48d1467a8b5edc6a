/** Offers to comment on selected text, wherever no editor's toolbar does. */
import { h, icon } from "../lib/dom";
import { around, float } from "../lib/floating";
import { isWritable } from "./panel";
import { shownText } from "./surfaces";

function selectedRange(): Range | undefined {
  const [selection, text] = [getSelection(), shownText()];
  if (!text || !selection || text.querySelector(".ProseMirror") || !isWritable() || !String(selection).trim())
    return undefined;
  const range = selection.getRangeAt(0);
  return text.contains(range.startContainer) ? range : undefined;
}

export function offerCommenting(start: () => void): void {
  const button = h(
    "button",
    { class: "button quiet", title: "Ctrl+Alt+M", onclick: start },
    icon("message-square-plus"),
    "Comment",
  );
  const bar = h(
    "div",
    { class: "floating toolbar", role: "toolbar", "aria-label": "Selection", hidden: true },
    button,
  );
  bar.addEventListener("mousedown", (event) => event.preventDefault());
  document.querySelector("main")?.append(bar);
  let stop = () => {};
  let dragging = false;

  const update = () => {
    stop();
    const range = dragging ? undefined : selectedRange();
    bar.hidden = !range;
    // A phone shows its own menu above a selection.
    const placement = matchMedia("(hover: none)").matches ? "bottom" : "top";
    if (range)
      stop = float(
        bar,
        around(() => range.getBoundingClientRect(), shownText()),
        placement,
      );
  };
  document.addEventListener("selectionchange", update);
  document.addEventListener("mousedown", ({ target }) => (dragging = !bar.contains(target as Node)));
  for (const name of ["mouseup", "dragend", "contextmenu"]) {
    document.addEventListener(name, () => {
      dragging = false;
      update();
    });
  }
}
