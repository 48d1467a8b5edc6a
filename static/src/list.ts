/** The screen of one list. */
import { register } from "./lib/actions";
import { api, embedded } from "./lib/api";
import { askAndSend, field } from "./lib/dialog";
import { all, h, one } from "./lib/dom";
import { download } from "./lib/download";
import { openMenu } from "./lib/menu";
import { counted } from "./lib/numbers";
import { refresh } from "./lib/screen";
import { attempt } from "./lib/toast";
import { Board } from "./lists/board";
import { addColumn } from "./lists/columns";
import { editFilter, viewChips } from "./lists/filters";
import { openRow } from "./lists/form";
import { ListModel } from "./lists/model";
import { openListEntries } from "./lists/things";
import { Table } from "./lists/table";
import { type Column, TYPES } from "./lists/types";
import { showUnsavedRows } from "./lists/unsaved-notices";
import type { List } from "./lists/views";

const model = new ListModel(embedded<List>("list-data"));

function showCount(shown: number): void {
  one("#row-count")!.textContent = model.list.view.filters.length ? `${shown.toLocaleString("en")} of ${counted(model.list.rowCount, "row")}` : counted(shown, "row");
}

const layouts = { table: new Table(model, showCount), board: new Board(model, showCount) };

function draw(rowsAreStale: boolean): void {
  const { layout } = model.list.view;
  for (const button of all<HTMLButtonElement>('[data-action="show-as"]')) button.ariaPressed = String(button.value === layout);
  one("#choose-group")!.hidden = layout !== "board" || !model.list.view.group;
  if (rowsAreStale) one("#list-chips")!.replaceChildren(...viewChips(model));
  if (!layouts[layout].element.isConnected) one("#list-view")!.replaceChildren(layouts[layout].element);
  layouts[layout].update(rowsAreStale);
}

function pickColumn(button: HTMLElement, run: (column: Column) => unknown, among = model.columns()): void {
  openMenu(button, among.map((column) => ({ label: column.label, icon: TYPES[column.type].icon, run: () => run(column) })));
}

function describe(): Promise<void> {
  const text = h("textarea", { name: "description", rows: 4 }, model.list.description);
  return askAndSend({ title: "Describe the list", verb: "Save", savesOnLeaving: true }, () => model.changeList({ description: text.value }).then(refresh), field("Description", text));
}

register({
  "show-as": (button) => model.changeView({ layout: button.value }),
  "add-filter": (button) => pickColumn(button, (column) => editFilter(model, column)),
  "choose-sort": (button) => pickColumn(button, ({ key }) => model.changeView({ sort: key, order: "asc" })),
  "choose-group": (button) => pickColumn(button, ({ key }) => model.changeView({ group: key }), model.columns().filter(({ type }) => type === "select")),
  "add-column": () => addColumn(model),
  "add-row": () => layouts[model.list.view.layout].addRow(),
});

openListEntries.push(() => [
  model.mayEdit && { label: "Description…", icon: "text-align-start", run: describe },
  model.list.view.filters.length > 0 && { label: "Export these rows as CSV", icon: "download", run: () => download(`${model.url}/export?${model.selection()}`) },
]);

document.addEventListener("live", (event) => {
  const { type, revision } = (event as CustomEvent).detail;
  if (type === "list") event.preventDefault();
  // This tab's own write can be announced before it is answered.
  if (type === "list") void model.edits.settled().then(() => (revision > model.list.revision ? model.edits.pull().then(refresh) : undefined));
  else if (["connected", "lists", "things"].includes(type)) void model.edits.pull();
});

model.onChange(draw);
draw(true);
showUnsavedRows(model, one("#unsaved-rows")!);
if (!model.list.rowCount) one(".grid")?.focus();

const query = new URLSearchParams(location.search);
const wantedRow = query.get("row");
// A link to one of its threads opens the comments instead.
if (wantedRow && !query.has("thread")) {
  history.replaceState(null, "", location.pathname);
  void attempt(async () => openRow(model, (await api("GET", `${model.url}/data/${encodeURIComponent(wantedRow)}`)).data));
}
