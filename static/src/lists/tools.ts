/** What stands above a view's rows: filter, sort, group, columns and search, and the chips that show them. */
import { h, icon } from "../lib/dom";
import { popover } from "../lib/floating";
import { DIVIDER, type Entry, type Item, openMenu } from "../lib/menu";
import { counted } from "../lib/numbers";
import { attempt } from "../lib/toast";
import { viewChips } from "./chips";
import { addColumn } from "./columns";
import { editFilter } from "./filters";
import { groupsBoard, groupsTable } from "./grouping";
import type { Tool } from "./layout";
import { LAYOUTS } from "./layouts";
import type { ListModel } from "./model";
import { shareView } from "./share-view";
import { type Column, TYPES } from "./types";

const SEARCH_AFTER_MS = 250;

const columnItems = (columns: Column[], run: (column: Column) => unknown): Item[] =>
  columns
    .filter(({ withheld }) => !withheld)
    .map((column) => ({ label: column.label, icon: TYPES[column.type].icon, run: () => run(column) }));

function sortEntries(model: ListModel): Entry[] {
  const { sorts } = model.view;
  const unsorted = model.columns().filter((column) => !sorts.some(({ key }) => key === column.key));
  const clear = { label: "No sorting", icon: "x", run: () => model.changeView({ sorts: [] }) };
  return [
    ...columnItems(unsorted, ({ key }) => model.changeView({ sorts: [...sorts, { key, order: "asc" }] })),
    sorts.length > 0 && DIVIDER,
    sorts.length > 0 && clear,
  ];
}

function groupEntries(model: ListModel): Entry[] {
  const { layout, tableGroup } = model.view;
  if (layout === "board") {
    return columnItems(model.columns().filter(groupsBoard), ({ key }) => model.changeView({ group: key }));
  }
  const clear = { label: "No grouping", icon: "x", run: () => model.changeView({ tableGroup: null }) };
  return [
    ...columnItems(model.columns().filter(groupsTable), ({ key }) => model.changeView({ tableGroup: key })),
    tableGroup !== null && DIVIDER,
    tableGroup !== null && clear,
  ];
}

function checkbox(label: string, checked: boolean, change: (box: HTMLInputElement) => unknown): HTMLElement {
  const box: HTMLInputElement = h("input", {
    type: "checkbox",
    checked,
    onchange: () => attempt(() => change(box)),
  });
  return h("label", { class: "item" }, box, h("span", { class: "label" }, label));
}

function chooseColumns(model: ListModel, button: HTMLElement): void {
  const toggle = (key: string, box: HTMLInputElement) => {
    const others = model.view.hidden.filter((other) => other !== key);
    if (model.shownColumns().length === 1) box.checked = true; // One has to stay.
    return model.changeView({ hidden: box.checked ? others : [...others, key] });
  };
  const boxes = model
    .columns()
    .map(({ key, label }) => checkbox(label, !model.view.hidden.includes(key), (box) => toggle(key, box)));
  const freeze = checkbox("Freeze the first column", model.view.frozen, (box) =>
    model.changeView({ frozen: box.checked }),
  );
  const panel = h("div", { class: "menu", role: "group", "aria-label": "Columns to show" }, ...boxes);
  if (model.view.layout === "table") panel.append(h("hr"), freeze);
  popover(panel, button);
  panel.querySelector("input")?.focus();
}

function searchBox(model: ListModel): HTMLElement {
  const input = h("input", { type: "search", placeholder: "Search", "aria-label": "Search the rows" });
  let timer = 0;
  let searched = "";
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      searched = input.value.trim();
      model.searchFor(searched);
    }, SEARCH_AFTER_MS);
  });
  model.onChange(() => {
    if (model.search === searched) return;
    searched = model.search;
    input.value = searched;
  });
  return h("label", { class: "list-search" }, icon("search"), input);
}

function toolButton(tool: { label: string; icon: string; run(button: HTMLElement): unknown }): HTMLElement {
  const onclick = () => attempt(() => tool.run(button));
  const button: HTMLElement = h(
    "button",
    { class: "button quiet list-tool", title: tool.label, onclick },
    icon(tool.icon),
    h("span", {}, tool.label),
  );
  return button;
}

function menuTool(tool: { label: string; icon: string; entries(): Entry[] }): HTMLElement {
  const button = toolButton({ ...tool, run: () => openMenu(button, tool.entries()) });
  button.ariaHasPopup = "menu";
  return button;
}

function countWords(model: ListModel, shown: number): string {
  const all = counted(model.list.rowCount, "row");
  return model.isNarrowed ? `${shown.toLocaleString("en")} of ${all}` : counted(shown, "row");
}

export function viewTools(model: ListModel, addRow: () => unknown): HTMLElement {
  const filterEntries = () => columnItems(model.columns(), (column) => editFilter(model, column));
  const adding = h(
    "span",
    { class: "list-adding" },
    !model.embedded && h("button", { class: "button", onclick: () => addColumn(model) }, "Add column"),
    h("button", { class: "button primary", onclick: () => attempt(addRow) }, icon("plus"), "Add row"),
  );
  const tools = {
    filter: menuTool({ label: "Filter", icon: "list-filter", entries: filterEntries }),
    sort: menuTool({ label: "Sort", icon: "arrow-up-down", entries: () => sortEntries(model) }),
    group: menuTool({ label: "Group", icon: "group", entries: () => groupEntries(model) }),
    columns: toolButton({ label: "Columns", icon: "eye-off", run: (button) => chooseColumns(model, button) }),
    search: searchBox(model),
  };
  const count = h("small", { class: "row-count", role: "status" });
  const share = toolButton({ label: "Share view", icon: "share", run: () => shareView(model) });
  share.classList.add("share-view");
  const row = h("div", { class: "list-tools" }, ...Object.values(tools), count);
  if (model.mayEdit) row.append(share, adding);
  const element = h("div", { class: "list-controls" }, row, viewChips(model));
  let counting = "";
  model.showCount = (shown) => {
    const words = countWords(model, shown);
    if (count.textContent !== words) count.textContent = words;
  };
  model.onChange(() => {
    const { id, layout } = model.view;
    const offered = LAYOUTS[layout].tools;
    for (const [name, tool] of Object.entries(tools)) tool.hidden = !offered.includes(name as Tool);
    tools.group.hidden ||= !groupEntries(model).some(Boolean);
    tools.columns.classList.toggle("in-use", model.shownColumns().length < model.columns().length);
    adding.hidden = !offered.includes("add");
    element.hidden = id !== model.viewId;
    if (counting !== `${id} ${layout}`) count.textContent = "";
    counting = `${id} ${layout}`;
  });
  return element;
}

/** Shows while the cells of computed columns are being filled in. */
export function computingBar(model: ListModel): HTMLElement {
  const words = h("span");
  const bar = h("progress");
  const element = h("label", { class: "list-computing", hidden: true }, words, bar);
  model.onChange(() => {
    const { computing } = model.list;
    element.hidden = !computing;
    if (!computing) return;
    const { keys, done, total } = computing;
    const names = keys.flatMap((key) => model.columnOf(key) ?? []).map(({ label }) => `“${label}”`);
    words.textContent = `Working out ${names.join(", ")}: ${done.toLocaleString("en")} of ${counted(total, "row")}`;
    Object.assign(bar, { max: Math.max(1, total), value: done });
  });
  return element;
}
