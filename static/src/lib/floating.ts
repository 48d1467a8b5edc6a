import { autoUpdate, computePosition, flip, offset, type Placement, type ReferenceElement, shift, size } from "@floating-ui/dom";
import { one } from "./dom";

/** Keeps `element` beside `anchor`, until the returned function is called. */
export function float(element: HTMLElement, anchor: ReferenceElement, placement: Placement = "bottom-start") {
  const fit = size({ padding: 8, apply: ({ availableHeight }) => void (element.style.maxHeight = `${Math.max(120, availableHeight)}px`) });
  const middleware = [offset(6), flip({ padding: { top: 48 } }), shift({ padding: 8 }), fit];
  return autoUpdate(anchor, element, async () => {
    if (anchor instanceof Element && !anchor.isConnected) return;
    const { x, y } = await computePosition(anchor, element, { placement, middleware, strategy: "fixed" });
    Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
  });
}

/** Shows `element` until Escape or a click elsewhere. Returns a function that closes it. */
export function popover(element: HTMLElement, anchor: ReferenceElement, placement?: Placement): () => void {
  const button = anchor instanceof HTMLButtonElement ? anchor : null;
  element.classList.add("floating");
  element.popover = "auto";
  (one("dialog[open]") ?? document.body).append(element);
  element.showPopover();
  button?.setAttribute("aria-expanded", "true");
  const stop = float(element, anchor, placement);
  element.addEventListener("toggle", (event) => {
    if ((event as ToggleEvent).newState !== "closed") return;
    stop();
    button?.setAttribute("aria-expanded", "false");
    element.remove();
  });
  return () => void (element.isConnected && element.hidePopover());
}

export const around = (rectangle: () => DOMRect, contextElement?: Element) => ({ getBoundingClientRect: rectangle, contextElement });
