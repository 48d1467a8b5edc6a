import { h, icon } from "./dom";

const exit = h("button", { class: "button quiet leave-focus", onclick: () => toggleFocus() }, icon("minimize-2"), "Leave focus mode");

/** Hides all but the text, and dims all but the block being written. */
export function toggleFocus(): void {
  if (document.body.toggleAttribute("data-focus")) document.querySelector(".topbar")!.append(exit);
  else exit.remove();
}

addEventListener("keydown", (event) => {
  const busy = document.querySelector("dialog[open], :popover-open, .floating .options, .find-panel:focus-within") || (event.target as Element).matches("textarea");
  const leaves = event.key === "Escape" && exit.isConnected && !busy;
  const shortcut = event.key.toLowerCase() === "f" && event.shiftKey && (event.ctrlKey || event.metaKey) && document.querySelector("#page, [data-focusable]");
  if (!leaves && !shortcut) return;
  event.preventDefault();
  toggleFocus();
}, { capture: true });
