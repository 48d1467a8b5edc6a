/** The rows that the Share dialog's lists are made of. */
import { type Child, h, icon } from "../lib/dom";

export const initial = (name: string) =>
  h("span", { class: "avatar round", "aria-hidden": "true" }, [...name][0]);

export const emblem = (glyph: { icon: string }) =>
  h("span", { class: "avatar round emblem" }, icon(glyph.icon));

export function row(picture: HTMLElement, title: Child[], line: Child, ...controls: Child[]): HTMLElement {
  const words = h("div", { class: "share-words" }, h("div", {}, ...title), line && h("small", {}, line));
  return h("div", { class: "share-row" }, picture, words, ...controls);
}

export function list(heading: string, rows: HTMLElement[]): Child {
  const items = rows.map((each) => h("li", {}, each));
  return (
    rows.length > 0 && h("section", {}, h("h3", {}, heading), h("ul", { "aria-label": heading }, ...items))
  );
}
