/** Tools that show beside something in the text while the pointer rests on it. */
import type { ReferenceElement } from "@floating-ui/dom";
import type { EditorView } from "@tiptap/pm/view";
import { float } from "../lib/floating";

const LINGER_MS = 300;

interface Card<E> {
  element: HTMLElement;
  /** What it goes below. Default: its subject. */
  anchor?(subject: E): ReferenceElement;
  /** What it is about, when the pointer is over `target`. */
  subjectOf(target: Element): E | null;
  /** What it is about when the pointer is over nothing of the kind. */
  selected?(): E | null;
  fill(subject: E): void;
}

/** Returns the view of a plugin. */
export function hoverCard<E extends HTMLElement>(view: EditorView, card: Card<E>) {
  const { element } = card;
  const listening = new AbortController();
  const { signal } = listening;
  let shown: E | null = null;
  let hovered: E | null = null;
  let waiting = 0;
  let stop = () => {};

  const update = () => {
    const subject = hovered?.isConnected ? hovered : (card.selected?.() ?? null);
    if (subject === shown) return;
    shown = subject;
    stop();
    element.remove();
    if (!subject) return;
    card.fill(subject);
    view.dom.after(element);
    stop = float(element, card.anchor?.(subject) ?? subject);
  };
  const hover = (subject: E | null, delay: number) => {
    clearTimeout(waiting);
    waiting = setTimeout(() => {
      hovered = subject;
      update();
    }, delay);
  };
  const onPointerOver = ({ target, buttons, pointerType }: PointerEvent) => {
    if (element.contains(target as Node)) return clearTimeout(waiting);
    const isPointing = !buttons && pointerType !== "touch" && view.dom.contains(target as Node);
    hover(isPointing ? card.subjectOf(target as Element) : null, LINGER_MS);
  };
  const dismiss = () => hover(null, 0);
  document.addEventListener("pointerover", onPointerOver, { signal });
  view.dom.addEventListener("keydown", dismiss, { signal });
  view.dom.addEventListener("mousedown", dismiss, { signal });
  element.addEventListener("mousedown", (event) => event.preventDefault());
  element.addEventListener("click", dismiss);
  return {
    update,
    destroy() {
      listening.abort();
      clearTimeout(waiting);
      stop();
      element.remove();
    },
  };
}
