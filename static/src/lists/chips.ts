/** The chips that show a view's filters, sorts and grouping. */
import { h, icon } from "../lib/dom";
import { type Entry, openMenu } from "../lib/menu";
import { counted } from "../lib/numbers";
import { attempt } from "../lib/toast";
import { candidatesFor } from "./candidates";
import { filterWords } from "./conditions";
import { editFilter } from "./filters";
import type { ListModel } from "./model";
import { known } from "./references";
import type { Column } from "./types";
import type { Sort } from "./views";

type Namer = (column: Column, id: string) => string;

/** Names people and rows. It looks up those that no cell has named yet, and then calls `found`. */
function namer(model: ListModel, found: () => void): Namer {
  const standIns = new Map<string, string>();
  return (column, id) => {
    const name = id === "me" ? "me" : (known(id)?.name ?? standIns.get(id));
    if (name !== undefined) return name;
    standIns.set(id, "…");
    void candidatesFor(model.list, column)
      .name([id])
      .then(() => standIns.set(id, "(unknown)"))
      .then(found);
    return "…";
  };
}

function chip(words: string, edit: ((button: HTMLElement) => unknown) | null, remove: () => unknown) {
  const label: HTMLElement = edit
    ? h("button", { class: "label", title: words, onclick: () => attempt(() => edit(label)) }, words)
    : h("span", { class: "label" }, words);
  const cross = h("button", { "aria-label": `Remove: ${words}`, onclick: () => attempt(remove) }, icon("x"));
  return h("span", { class: "chip" }, label, cross);
}

const without = <T>(all: T[], index: number) => all.filter((_, other) => other !== index);

function sortEntries(model: ListModel, sort: Sort, index: number): Entry[] {
  const { sorts } = model.view;
  const turn = (order: Sort["order"]) => model.changeView({ sorts: sorts.with(index, { ...sort, order }) });
  const promote = () => model.changeView({ sorts: [sort, ...without(sorts, index)] });
  return [
    { label: "Ascending", icon: "arrow-up", run: () => turn("asc") },
    { label: "Descending", icon: "arrow-down", run: () => turn("desc") },
    index > 0 && { label: "Sort by this first", icon: "arrow-left", run: promote },
  ];
}

function sortChips(model: ListModel): HTMLElement[] {
  return model.view.sorts.map((sort, index) =>
    chip(
      `${model.columnOf(sort.key)?.label} ${sort.order === "asc" ? "↑" : "↓"}`,
      (button) => openMenu(button, sortEntries(model, sort, index)),
      () => model.changeView({ sorts: without(model.view.sorts, index) }),
    ),
  );
}

function filterChips(model: ListModel, nameOf: Namer): HTMLElement[] {
  return model.view.filters.flatMap((filter, index) => {
    const column = model.columnOf(filter.key);
    if (!column) return [];
    return chip(
      filterWords(column, filter, (id) => nameOf(column, id)),
      () => editFilter(model, column, filter),
      () => model.changeView({ filters: without(model.view.filters, index) }),
    );
  });
}

function lostChip(model: ListModel): HTMLElement {
  const words = `${counted(model.view.lostFilters.length, "filter")} off: column deleted or changed`;
  const element = chip(words, null, () => model.changeView({ lostFilters: [] }));
  element.classList.add("lost");
  return element;
}

function matchButton(model: ListModel): HTMLElement {
  const entries: Entry[] = [
    { label: "All of the filters", run: () => model.changeView({ match: "all" }) },
    { label: "Any of the filters", run: () => model.changeView({ match: "any" }) },
  ];
  const button: HTMLElement = h(
    "button",
    { class: "button quiet", "aria-haspopup": "menu", onclick: () => openMenu(button, entries) },
    `Match ${model.view.match}`,
    icon("chevron-down"),
  );
  return button;
}

function chips(model: ListModel, nameOf: Namer): HTMLElement[] {
  const { layout, filters, tableGroup } = model.view;
  const group = layout === "table" && model.columnOf(tableGroup);
  const reset = { class: "button quiet", onclick: () => model.dropOverlays() };
  const all = [
    group &&
      !group.withheld &&
      chip(`Grouped by ${group.label}`, null, () => model.changeView({ tableGroup: null })),
    ...sortChips(model),
    filters.length > 1 && matchButton(model),
    ...filterChips(model, nameOf),
    model.mayEdit && model.view.lostFilters.length > 0 && lostChip(model),
    !model.mayEdit && model.isOverlaid && h("small", {}, "Only you see these changes."),
    !model.mayEdit && model.isOverlaid && h("button", reset, "Reset"),
  ];
  return layout === "form" ? [] : all.flatMap((each) => each || []);
}

export function viewChips(model: ListModel): HTMLElement {
  const element = h("div", { class: "view-chips" });
  const nameOf = namer(model, draw);
  let drawn = "";
  function draw(): void {
    const fresh = chips(model, nameOf);
    const state = JSON.stringify([
      fresh.map((each) => each.textContent),
      model.view.filters,
      model.columns(),
    ]);
    if (state === drawn) return;
    drawn = state;
    const buttons = () => [...element.querySelectorAll("button")];
    const focused = buttons().indexOf(document.activeElement as HTMLButtonElement);
    element.replaceChildren(...fresh);
    if (focused >= 0) (buttons()[focused] ?? buttons().at(-1))?.focus();
  }
  model.onChange(draw);
  return element;
}
