/** The screen of one list. */
import { register } from "./lib/actions";
import { api } from "./lib/api";
import { askAndSend, field } from "./lib/dialog";
import { all, h, one } from "./lib/dom";
import { download } from "./lib/download";
import { openMenu } from "./lib/menu";
import { counted } from "./lib/numbers";
import { refresh } from "./lib/screen";
import { attempt } from "./lib/toast";
import { Board } from "./lists/board";
import { addColumn } from "./lists/columns";
import { edits } from "./lists/edits";
import { editFilter, viewChips } from "./lists/filters";
import { openRow } from "./lists/form";
import { changeList, changeView, columns, list, listUrl, mayEdit, onChange, selection } from "./lists/model";
import { openListEntries } from "./lists/things";
import { Table } from "./lists/table";
import { type Column, TYPES } from "./lists/types";
import { showUnsavedRows } from "./lists/unsaved-notices";

function showCount(shown: number): void {
  one("#row-count")!.textContent = list.view.filters.length ? `${shown.toLocaleString("en")} of ${counted(list.rowCount, "row")}` : counted(shown, "row");
}

const layouts = { table: new Table(showCount), board: new Board(showCount) };

function draw(rowsAreStale: boolean): void {
  const { layout } = list.view;
  for (const button of all<HTMLButtonElement>('[data-action="show-as"]')) button.ariaPressed = String(button.value === layout);
  one("#choose-group")!.hidden = layout !== "board" || !list.view.group;
  if (rowsAreStale) one("#list-chips")!.replaceChildren(...viewChips());
  if (!layouts[layout].element.isConnected) one("#list-view")!.replaceChildren(layouts[layout].element);
  layouts[layout].update(rowsAreStale);
}

function pickColumn(button: HTMLElement, run: (column: Column) => unknown, among = columns()): void {
  openMenu(button, among.map((column) => ({ label: column.label, icon: TYPES[column.type].icon, run: () => run(column) })));
}

function describe(): Promise<void> {
  const text = h("textarea", { name: "description", rows: 4 }, list.description);
  return askAndSend({ title: "Describe the list", verb: "Save", savesOnLeaving: true }, () => changeList({ description: text.value }).then(refresh), field("Description", text));
}

register({
  "show-as": (button) => changeView({ layout: button.value }),
  "add-filter": (button) => pickColumn(button, (column) => editFilter(column)),
  "choose-sort": (button) => pickColumn(button, ({ key }) => changeView({ sort: key, order: "asc" })),
  "choose-group": (button) => pickColumn(button, ({ key }) => changeView({ group: key }), columns().filter(({ type }) => type === "select")),
  "add-column": () => addColumn(),
  "add-row": () => layouts[list.view.layout].addRow(),
});

openListEntries.push(() => [
  mayEdit && { label: "Description…", icon: "text-align-start", run: describe },
  list.view.filters.length > 0 && { label: "Export these rows as CSV", icon: "download", run: () => download(`${listUrl}/export?${selection()}`) },
]);

document.addEventListener("live", (event) => {
  const { type, revision } = (event as CustomEvent).detail;
  if (type === "list") event.preventDefault();
  // This tab's own write can be announced before it is answered.
  if (type === "list") void edits.settled().then(() => (revision > list.revision ? edits.pull().then(refresh) : undefined));
  else if (["connected", "lists", "things"].includes(type)) void edits.pull();
});

onChange(draw);
draw(true);
showUnsavedRows();
if (!list.rowCount) one(".grid")?.focus();

const query = new URLSearchParams(location.search);
const wantedRow = query.get("row");
// A link to one of its threads opens the comments instead.
if (wantedRow && !query.has("thread")) {
  history.replaceState(null, "", location.pathname);
  void attempt(async () => openRow((await api("GET", `${listUrl}/data/${encodeURIComponent(wantedRow)}`)).data));
}
