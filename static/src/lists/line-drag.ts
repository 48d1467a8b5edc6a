/** Follows a pointer that is dragged over the table's lines, and scrolls at the edges. */

const EDGE = 48;
const SLACK = 4;

interface Drag {
  scroller: HTMLElement;
  /** Its top is the top of the first line. */
  body: HTMLElement;
  lineHeight: number;
  /** `line` has a fraction: 2.5 is the middle of line 2. */
  over(line: number): void;
  /** "dropped" after a move, "clicked" without one. */
  end(how: "dropped" | "clicked" | "cancelled"): void;
}

export function dragOverLines(down: PointerEvent, { scroller, body, lineHeight, over, end }: Drag): void {
  const listening = new AbortController();
  const options = { signal: listening.signal, capture: true };
  let y = down.clientY;
  let hasMoved = false;
  const report = () => over(Math.max(0, (y - body.getBoundingClientRect().top) / lineHeight));
  const scroll = () => {
    if (listening.signal.aborted) return;
    const { top, bottom } = scroller.getBoundingClientRect();
    const beyond = Math.min(0, y - top - EDGE) + Math.max(0, y - bottom + EDGE);
    if (hasMoved && beyond) {
      scroller.scrollTop += beyond / 2;
      report();
    }
    requestAnimationFrame(scroll);
  };
  const finish = (how: Parameters<Drag["end"]>[0]) => {
    listening.abort();
    end(how);
  };
  const move = (event: PointerEvent) => {
    y = event.clientY;
    hasMoved ||= Math.abs(y - down.clientY) > SLACK;
    if (hasMoved) report();
  };
  down.preventDefault();
  scroller.setPointerCapture(down.pointerId);
  scroller.addEventListener("pointermove", move, options);
  scroller.addEventListener("pointerup", () => finish(hasMoved ? "dropped" : "clicked"), options);
  scroller.addEventListener("pointercancel", () => finish("cancelled"), options);
  scroller.addEventListener("keydown", ({ key }) => key === "Escape" && finish("cancelled"), options);
  scroll();
}
