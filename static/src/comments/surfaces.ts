/** The places in which a thing's text is shown: rendered, or as source in an editor. */
import { all, one } from "../lib/dom";
import type { Span } from "./anchors";
import { Prose } from "./prose";

export interface Mark extends Span {
  /** Of its thread. Empty for a comment that is still being written. */
  id: string;
  chosen: boolean;
}

/** Spans are places in its `text`, which is as it was when the surface was made. */
export interface Surface {
  text: string;
  selection(): Span | undefined;
  mark(marks: Mark[]): void;
  covers(span: Span, x: number, y: number): boolean;
  reveal(span: Span): void;
}

/** An editor that keeps only part of its text in the DOM gives its own surface, by its `data-quotable` element. */
export const editors = new Map<Element, () => Surface>();

export const shownText = () => all("[data-quotable]").find((element) => !element.hidden);

export function currentSurface(): Surface | undefined {
  const element = shownText();
  if (!element) return undefined;
  return editors.get(element)?.() ?? new Rendered(one(".prose", element) ?? element);
}

/** It leaves the DOM alone, which a page's editor owns. */
class Rendered extends Prose implements Surface {
  selection(): Span | undefined {
    const selection = getSelection();
    return !selection || selection.isCollapsed ? undefined : this.spanOf(selection.getRangeAt(0));
  }

  mark(marks: Mark[]): void {
    const highlight = (some: Mark[]) => new Highlight(...some.map((mark) => this.range(mark)));
    // A browser without the API still has the quotes in the panel.
    CSS.highlights?.set("comment", highlight(marks.filter(({ id }) => id)));
    CSS.highlights?.set("chosen-comment", highlight(marks.filter(({ chosen }) => chosen)));
  }

  covers(span: Span, x: number, y: number): boolean {
    const boxes = [...this.range(span).getClientRects()];
    return boxes.some((box) => x >= box.left && x <= box.right && y >= box.top && y <= box.bottom);
  }

  reveal(span: Span): void {
    const holder = this.range(span).startContainer.parentElement;
    for (let toggle = holder?.closest("details"); toggle; toggle = toggle.parentElement?.closest("details"))
      toggle.open = true;
    holder?.scrollIntoView({ block: "start" });
  }
}
