import { h, randomId } from "./dom";
import { type Item, itemContent } from "./menu";

/** A list that is steered from a text field, which keeps the focus. */
export class Options {
  readonly element = h("div", { class: "options", role: "listbox", id: randomId(), "aria-label": "Choices", tabindex: -1 });
  private items: Item[] = [];
  private index = 0;

  constructor(private field: HTMLElement, private choose: (item: Item) => void) {
    this.element.addEventListener("mousedown", (event) => event.preventDefault());
  }

  show(items: Item[]): void {
    this.items = items;
    const rows = items.map((item, index) => {
      const events = { onclick: () => this.choose(item), onpointermove: () => this.select(index) };
      return h("div", { class: "item", role: "option", id: `${this.element.id}-${index}`, ...events }, ...itemContent(item));
    });
    const nothing = h("div", { class: "nothing", role: "option", "aria-disabled": "true" }, "Nothing found");
    this.element.replaceChildren(...(rows.length ? rows : [nothing]));
    this.element.scrollTop = 0;
    this.select(0);
  }

  /** Whether the key was one of the list's. */
  key(event: KeyboardEvent): boolean {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
    if (step === undefined || !this.items.length || event.isComposing) return false;
    event.preventDefault();
    if (!step) this.choose(this.items[this.index]);
    else this.select((this.index + step + this.items.length) % this.items.length)?.scrollIntoView({ block: "nearest" });
    return true;
  }

  get current(): Item | undefined {
    return this.items[this.index];
  }

  select(index: number): Element | undefined {
    this.element.children[this.index]?.removeAttribute("aria-selected");
    const row = this.items.length ? this.element.children[(this.index = index)] : undefined;
    row?.setAttribute("aria-selected", "true");
    this.field.setAttribute("aria-activedescendant", row?.id ?? "");
    return row;
  }
}
