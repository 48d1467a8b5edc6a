import type { ReferenceElement } from "@floating-ui/dom";
import { all, h, icon } from "./dom";
import { around, popover } from "./floating";
import { attempt } from "./toast";

export interface Item {
  label: string;
  icon?: string;
  emoji?: string | null;
  /** In place of an icon: a letter in a colour, or on one. */
  swatch?: { tag: "span" | "mark"; color: string };
  hint?: string;
  /** Other words that it can be found by. */
  keywords?: string;
  /** From the server's search: escaped text, with <mark> around what matched. */
  marked?: { label: string; context: string };
  danger?: boolean;
  run(): unknown;
}

export const DIVIDER = "divider";
export type Entry = Item | typeof DIVIDER | false;

const fromServer = (innerHTML: string, kind?: string) => Object.assign(h("span", { class: kind }), { innerHTML });

export function itemContent(item: Item) {
  const glyph = item.swatch ? h(item.swatch.tag, { "data-color": item.swatch.color }, "A") : item.emoji || (item.icon && icon(item.icon));
  return [
    glyph && h("span", { class: "glyph", "aria-hidden": "true" }, glyph),
    item.marked ? h("span", { class: "label" }, fromServer(item.marked.label), item.marked.context && fromServer(item.marked.context, "context")) : h("span", { class: "label" }, item.label),
    item.hint && h("small", {}, item.hint),
  ];
}

export function matching<T extends Pick<Item, "label" | "keywords">>(items: T[], query: string): T[] {
  const words = query.toLowerCase().split(/\s+/);
  const found = items.filter((item) => words.every((word) => `${item.label} ${item.keywords ?? ""}`.toLowerCase().includes(word)));
  const leads = (item: T) => Number(item.label.toLowerCase().startsWith(words[0]));
  return found.sort((a, b) => leads(b) - leads(a));
}

export function openMenu(anchor: ReferenceElement, entries: Entry[]): void {
  const row = (item: Item) => {
    const onclick = () => {
      close();
      void attempt(item.run);
    };
    const onpointermove = (event: PointerEvent) => (event.currentTarget as HTMLElement).focus();
    const attributes = { class: item.danger ? "item danger" : "item", role: "menuitem", onclick, onpointermove };
    return h("button", attributes, ...itemContent(item));
  };
  const onkeydown = (event: KeyboardEvent) => {
    const at = buttons.indexOf(document.activeElement as HTMLElement);
    const next = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (event.key === "Tab") close();
    else if (next === undefined) return;
    else buttons.at(next % buttons.length)!.focus();
    event.preventDefault();
  };
  const rows = entries.map((entry) => entry && (entry === DIVIDER ? h("hr") : row(entry)));
  const menu = h("div", { class: "menu", role: "menu", onkeydown }, ...rows);
  const buttons = all("button", menu);
  const close = popover(menu, anchor);
  buttons[0]?.focus({ preventScroll: true });
}

export function openContextMenu(event: MouseEvent, entries: Entry[]): void {
  event.preventDefault();
  const open = () => openMenu(around(() => new DOMRect(event.clientX, event.clientY)), entries);
  // Where the event comes with the button still down, its release would close the menu again.
  if (event.buttons) addEventListener("pointerup", () => setTimeout(open), { once: true });
  else open();
}
