/** Drags an entry onto anything with `data-day`. A finger rests on it first, so that a swipe still scrolls. */
import { h } from "../../lib/dom";

const SLACK = 6;
const HOLD_MS = 300;
const EDGE = 48;
const SCROLL_STEP = 8;

export interface DragHandlers {
  /** The day is empty for the rows with no date, and null if the entry was let go elsewhere. */
  ended(rowId: string, day: string | null): void;
  started(): void;
}

class Drag {
  private readonly listening = new AbortController();
  private ghost: HTMLElement | null = null;
  private target: HTMLElement | null = null;
  private holding = 0;
  private frame = 0;
  private at: PointerEvent;

  constructor(
    private readonly area: HTMLElement,
    private readonly entry: HTMLElement,
    private readonly press: PointerEvent,
    private readonly handlers: DragHandlers,
  ) {
    this.at = press;
    const options = { signal: this.listening.signal, capture: true };
    addEventListener("pointermove", (event) => this.moved(event), options);
    addEventListener("pointerup", () => this.end(this.target), options);
    addEventListener("pointercancel", () => this.end(null), options);
    addEventListener("keydown", (event) => this.keyed(event), options);
    if (press.pointerType !== "touch") return;
    this.holding = window.setTimeout(() => this.lift(), HOLD_MS);
    addEventListener("contextmenu", swallow, options);
  }

  get isLifted(): boolean {
    return this.ghost !== null;
  }

  private keyed(event: KeyboardEvent): void {
    if (event.key !== "Escape") return;
    swallow(event);
    this.end(null);
  }

  private moved(event: PointerEvent): void {
    if (event.pointerId !== this.press.pointerId) return;
    this.at = event;
    const distance = Math.hypot(event.clientX - this.press.clientX, event.clientY - this.press.clientY);
    if (this.ghost) this.follow();
    else if (distance > SLACK && event.pointerType === "touch") this.end(null);
    else if (distance > SLACK) this.lift();
  }

  private lift(): void {
    this.ghost = h("div", { class: "month-ghost" }, this.entry.querySelector(".label")?.textContent);
    document.body.append(this.ghost);
    this.entry.classList.add("dragged");
    this.handlers.started();
    this.follow();
    this.scrollAtEdges();
  }

  private follow(): void {
    const { clientX, clientY } = this.at;
    this.ghost?.style.setProperty("translate", `${clientX}px ${clientY}px`);
    const under = document.elementFromPoint(clientX, clientY)?.closest<HTMLElement>("[data-day]");
    this.target?.removeAttribute("data-drop");
    this.target = under && this.area.contains(under) ? under : null;
    this.target?.setAttribute("data-drop", "");
  }

  private scrollAtEdges(): void {
    const month = this.area.querySelector(".month") ?? this.area;
    const { top, bottom } = month.getBoundingClientRect();
    const direction = Number(this.at.clientY > bottom - EDGE) - Number(this.at.clientY < top + EDGE);
    if (direction) {
      month.scrollTop += direction * SCROLL_STEP;
      this.follow();
    }
    this.frame = requestAnimationFrame(() => this.scrollAtEdges());
  }

  end(target: HTMLElement | null): void {
    this.listening.abort();
    clearTimeout(this.holding);
    cancelAnimationFrame(this.frame);
    if (!this.ghost) return;
    this.ghost.remove();
    this.ghost = null;
    this.entry.classList.remove("dragged");
    this.target?.removeAttribute("data-drop");
    // The release would open the row.
    addEventListener("click", swallow, { capture: true, signal: AbortSignal.timeout(0) });
    this.handlers.ended(this.entry.dataset.row ?? "", target?.dataset.day ?? null);
  }
}

function swallow(event: Event): void {
  event.preventDefault();
  event.stopPropagation();
}

/** Returns what calls off a drag that is under way. */
export function allowDragging(area: HTMLElement, handlers: DragHandlers): () => void {
  let drag: Drag | undefined;
  area.addEventListener("pointerdown", (event) => {
    const target = event.target as Element;
    const entry = target.closest<HTMLElement>("[data-movable]");
    if (!entry || event.button !== 0 || !event.isPrimary || target.closest(".icon-button")) return;
    drag = new Drag(area, entry, event, handlers);
  });
  // A browser settles whether a touch can be kept from scrolling when it begins, so this listens all along.
  function holdStill(event: TouchEvent): void {
    if (drag?.isLifted) event.preventDefault();
  }
  area.addEventListener("touchmove", holdStill, { passive: false });
  return () => drag?.end(null);
}
