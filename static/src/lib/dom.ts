export type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>;

/** Makes an element. Strings become text, never markup; `onclick` and its kin become listeners. */
export function h<K extends keyof HTMLElementTagNameMap>(tag: K, attributes: Attributes = {}, ...children: Child[]) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

/** A Lucide icon. The build puts those that are named literally in the sprite. */
export function icon(name: string): SVGElement {
  const [svg, use] = ["svg", "use"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("class", "icon");
  svg.setAttribute("aria-hidden", "true");
  use.setAttribute("href", `${document.documentElement.dataset.icons}#${name}`);
  svg.append(use);
  return svg;
}

export function iconButton(button: { label: string; icon: string; run(element: HTMLElement): unknown }) {
  const { label, run } = button;
  const onclick = (event: MouseEvent) => run(event.currentTarget as HTMLElement);
  return h("button", { type: "button", class: "icon-button", "aria-label": label, title: label, onclick }, icon(button.icon));
}

export const one = <E extends HTMLElement = HTMLElement>(selector: string, root: ParentNode = document) =>
  root.querySelector<E>(selector);

export const all = <E extends HTMLElement = HTMLElement>(selector: string, root: ParentNode = document) => [
  ...root.querySelectorAll<E>(selector),
];

/** Whether both are in one panel beside the screen's own content, or in none. */
export const isOnSameSide = (one: Element, other: Element) => one.closest?.(".row-panel") === other.closest(".row-panel");

/** Not `crypto.randomUUID`, which browsers withhold from plain-HTTP sites. */
export const randomId = () => Array.from(crypto.getRandomValues(new Uint32Array(3)), (n) => n.toString(36)).join("");
