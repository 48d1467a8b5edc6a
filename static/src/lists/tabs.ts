/** A list's views as tabs, and what can be done to one. */
import { api } from "../lib/api";
import { ask, askName } from "../lib/dialog";
import { h, icon, iconButton, one } from "../lib/dom";
import { download } from "../lib/download";
import { DIVIDER, type Entry, type Item, openContextMenu, openMenu } from "../lib/menu";
import { attempt, copy } from "../lib/toast";
import { deleteWithUndo } from "../trash/undo";
import { LAYOUTS } from "./layouts";
import type { ListModel } from "./model";
import { linkAddress, shareView } from "./share-view";
import { type LayoutName, type View, viewAddress } from "./views";

const LONGEST_NAME = 80;

type Question = Parameters<typeof ask>[0];

const urlOf = (model: ListModel, view: View) => `${model.url}/views/${view.id}`;

function unusedName(model: ListModel, wanted: string): string {
  const stem = [...wanted].slice(0, LONGEST_NAME - 4).join("");
  let name = stem;
  for (let count = 2; model.list.views.some((view) => view.name === name); count++) name = `${stem} ${count}`;
  return name;
}

async function addView(model: ListModel, settings: Partial<View>): Promise<void> {
  const { data } = await api<{ data: View }>("POST", `${model.url}/views`, settings);
  await model.edits.pull();
  model.showView(data.id);
}

function askNewView(model: ListModel, layout: LayoutName): Promise<void> {
  const { label } = LAYOUTS[layout];
  const question = { title: `New ${label.toLowerCase()} view`, verb: "Add", value: unusedName(model, label) };
  return askName(question, (name) => addView(model, { name, layout }));
}

function duplicate(model: ListModel, { id: _, lostFilters: _lost, ...settings }: View): Promise<void> {
  return addView(model, { ...settings, name: unusedName(model, `${settings.name} copy`) });
}

const rename = (model: ListModel, view: View) =>
  askName({ title: "Rename the view", verb: "Rename", value: view.name }, (name) =>
    model.changeView({ name }, view.id),
  );

async function move(model: ListModel, view: View, position: number): Promise<void> {
  await api("PATCH", urlOf(model, view), { position });
  await model.edits.pull();
}

/** Asks only if the view has a public link that works. */
async function mayStopLink(
  model: ListModel,
  view: View,
  question: Question,
  until: string,
): Promise<boolean> {
  const { share, offer } = await api("GET", `/api/shares?thing=${linkAddress(model, view.id)}`);
  const hasExpired = share?.expiresAt && new Date(share.expiresAt) < new Date();
  if (!share || hasExpired || offer.hasLostItsPurpose || offer.makerIsShutOut) return true;
  const loss = offer.isForm
    ? "Nobody can send an answer"
    : "Visitors cannot see its rows, there or in a public page,";
  const words = `This ${offer.isForm ? "form" : "view"} has a public link, which will stop working. ${loss} until ${until}.`;
  return (await ask({ ...question, danger: true }, h("p", {}, words))) !== null;
}

async function showAs(model: ListModel, view: View, layout: LayoutName): Promise<void> {
  const changesPurpose = model.mayEdit && [layout, view.layout].includes("form");
  const question = {
    title: `Show “${view.name}” as a ${LAYOUTS[layout].label.toLowerCase()}?`,
    verb: "Change",
  };
  if (changesPurpose && !(await mayStopLink(model, view, question, "it is changed back"))) return;
  await model.changeView({ layout }, view.id);
}

async function trash(model: ListModel, view: View): Promise<void> {
  const question = { title: `Move “${view.name}” to the trash?`, verb: "Move to trash" };
  if (!(await mayStopLink(model, view, question, "it is restored"))) return;
  const afterUndo = () => model.edits.pull().then(() => model.showView(view.id));
  if (model.view.id === view.id) model.showView(model.list.id);
  await deleteWithUndo(urlOf(model, view), `“${view.name}” moved to the trash`, { afterUndo });
  await model.edits.pull();
}

async function exportAs(model: ListModel, format: string): Promise<void> {
  await model.edits.flush();
  download(`${model.url}/export?$format=${format}&${model.selection()}`);
}

function layoutItems(words: (label: string) => string, run: (layout: LayoutName) => unknown) {
  return Object.entries(LAYOUTS).map(([name, kind]): Item & { layout: string } => ({
    layout: name,
    label: words(kind.label),
    icon: kind.icon,
    run: () => run(name as LayoutName),
  }));
}

function arrangingEntries(model: ListModel, view: View): Entry[] {
  const { views } = model.list;
  const index = views.findIndex(({ id }) => id === view.id);
  return [
    { label: "Duplicate", icon: "copy", run: () => duplicate(model, view) },
    index > 1 && { label: "Move left", icon: "arrow-left", run: () => move(model, view, index - 1) },
    index > 0 &&
      index < views.length - 1 && {
        label: "Move right",
        icon: "arrow-right",
        run: () => move(model, view, index + 1),
      },
    index > 0 && { label: "Move to trash", icon: "trash-2", danger: true, run: () => trash(model, view) },
  ];
}

function viewEntries(model: ListModel): Entry[] {
  const { view, mayEdit } = model;
  const address = location.origin + viewAddress(model.list.id, view.id);
  const exports = LAYOUTS[view.layout].tools.includes("export");
  const layouts = layoutItems(
    (label) => `Show as a ${label.toLowerCase()}`,
    (layout) => showAs(model, view, layout),
  ).filter(({ layout }) => layout !== view.layout && (mayEdit || layout !== "form"));
  return [
    mayEdit && { label: "Rename…", icon: "pencil", run: () => rename(model, view) },
    ...layouts,
    DIVIDER,
    { label: "Share the view…", icon: "share", run: () => shareView(model) },
    { label: "Copy the link", icon: "link", run: () => copy(address) },
    exports && { label: "Export the view as CSV", icon: "download", run: () => exportAs(model, "csv") },
    exports && { label: "Export the view as Excel", icon: "download", run: () => exportAs(model, "xlsx") },
    ...(mayEdit && !model.embedded ? ([DIVIDER, ...arrangingEntries(model, view)] satisfies Entry[]) : []),
  ];
}

const viewMenuButton = (model: ListModel) =>
  iconButton({
    label: "View actions",
    icon: "chevron-down",
    run: (button) => openMenu(button, viewEntries(model)),
  });

/** The first view stays first. */
function reorderByDragging(model: ListModel, nav: HTMLElement): void {
  let dragged = -1;
  const tabAt = ({ target }: Event) => (target as Element).closest<HTMLElement>("[data-index]");
  nav.addEventListener("dragstart", (event) => {
    dragged = Number(tabAt(event)?.dataset.index);
  });
  nav.addEventListener("dragend", () => {
    dragged = -1;
  });
  nav.addEventListener("dragleave", (event) => tabAt(event)?.removeAttribute("data-drop"));
  nav.addEventListener("dragover", (event) => {
    const index = Number(tabAt(event)?.dataset.index);
    if (!(dragged > 0 && index > 0) || index === dragged) return;
    event.preventDefault();
    tabAt(event)?.setAttribute("data-drop", dragged < index ? "after" : "before");
  });
  nav.addEventListener("drop", (event) => {
    const view = model.list.views[dragged];
    const index = Number(tabAt(event)?.dataset.index);
    event.preventDefault();
    tabAt(event)?.removeAttribute("data-drop");
    void attempt(() => move(model, view, index));
  });
}

function tab(model: ListModel, stored: View, index: number): HTMLElement {
  const isShown = stored.id === model.view.id;
  const view = isShown ? model.view : stored;
  const onclick = (event: MouseEvent) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    if (!isShown) model.showView(view.id);
  };
  const oncontextmenu = (event: MouseEvent) => {
    if (!isShown) model.showView(view.id);
    openContextMenu(event, viewEntries(model));
  };
  const link = h(
    "a",
    { href: viewAddress(model.list.id, view.id), "aria-current": isShown && "page", onclick, oncontextmenu },
    icon(LAYOUTS[view.layout].icon),
    h("span", { class: "label" }, view.name),
  );
  return h("div", { class: "view-tab", "data-index": index }, link, isShown && viewMenuButton(model));
}

export function viewTabs(model: ListModel): HTMLElement {
  const tabs = h("div", { class: "view-tab-row" });
  const offerLayouts = (button: HTMLElement) =>
    openMenu(
      button,
      layoutItems(String, (layout) => askNewView(model, layout)),
    );
  const add = model.mayEdit && iconButton({ label: "Add a view", icon: "plus", run: offerLayouts });
  const nav = h("nav", { class: "view-tabs", "aria-label": "Views" }, tabs, add);
  let drawn = "";
  model.onChange(() => {
    const { views } = model.list;
    const state = JSON.stringify([model.view, ...views].map(({ id, name, layout }) => [id, name, layout]));
    if (state === drawn) return;
    drawn = state;
    const hadFocus = tabs.contains(document.activeElement);
    tabs.replaceChildren(...views.map((view, index) => tab(model, view, index)));
    const shown = one("[aria-current]", tabs);
    shown?.parentElement?.scrollIntoView({ block: "nearest", inline: "nearest" });
    if (hadFocus) shown?.focus();
  });
  if (model.mayEdit) reorderByDragging(model, nav);
  return nav;
}

/** In a page, in place of the tabs. */
export function viewTitle(model: ListModel): HTMLElement {
  const title = h("a", { class: "label" });
  const name = h("span", { class: "label muted" });
  const menu = viewMenuButton(model);
  model.onChange(() => {
    const { list, view, viewId } = model;
    menu.hidden = view.id !== viewId;
    title.href = viewAddress(list.id, view.id);
    title.textContent = list.title;
    name.textContent = menu.hidden ? "" : view.name;
  });
  return h("div", { class: "view-title" }, icon("table-2"), title, name, menu);
}
