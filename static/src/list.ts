/** The screen of one list. */
import { embedded } from "./lib/api";
import { askAndSend, field } from "./lib/dialog";
import { h, one } from "./lib/dom";
import { refresh } from "./lib/screen";
import { Shelf } from "./lib/shelf";
import { attempt } from "./lib/toast";
import { noteView } from "./lists/addressing";
import { openRowById } from "./lists/form";
import type { ListModel } from "./lists/model";
import { mountList } from "./lists/mount";
import { shownAddress } from "./lists/share-view";
import { openListEntries } from "./lists/things";
import type { List } from "./lists/views";
import { onScreen } from "./sharing/dialog";

const list = embedded<List>("list-data");
const lastViews = new Shelf<{ listId: string; viewId: string }>("view");
const asked = (name: string) => new URLSearchParams(location.search).get(name);

function rememberedView(): string | undefined {
  const viewId = lastViews.all().find(({ listId }) => listId === list.id)?.viewId;
  return list.views.find(({ id }) => id === viewId)?.id;
}

function keepViewInAddress(model: ListModel): void {
  const note = (how: "pushState" | "replaceState") => {
    const inAddress = asked("view") ?? list.id;
    if (inAddress === model.viewId) return;
    // Back should not lead to a view that is gone.
    noteView(model.viewId, list.views.some(({ id }) => id === inAddress) ? how : "replaceState");
  };
  let remembered = "";
  const remember = () => remembered !== model.viewId && lastViews.put(list.id, { listId: list.id, viewId: (remembered = model.viewId) });
  note("replaceState");
  remember();
  model.onChange(() => (note("pushState"), remember()));
  addEventListener("popstate", () => {
    const viewId = asked("view") ?? list.id;
    if (viewId !== model.viewId) model.showView(viewId);
  });
}

function describe(model: ListModel): Promise<void> {
  const text = h("textarea", { name: "description", rows: 4 }, model.list.description);
  return askAndSend({ title: "Describe the list", verb: "Save", savesOnLeaving: true }, () => model.changeList({ description: text.value }).then(refresh), field("Description", text));
}

function drawn(model: ListModel): void {
  keepViewInAddress(model);
  onScreen.partOf = async (address) => (address === `/list/${list.id}` ? shownAddress(model) : address);
  openListEntries.push(() => [model.mayEdit && { label: "Description…", icon: "text-align-start", run: () => describe(model) }]);
  if (!list.rowCount) one(".grid")?.focus();
  const wantedRow = asked("row");
  // A link to one of its threads opens the comments instead.
  if (wantedRow && asked("thread") === null) void attempt(() => openRowById(model, wantedRow));
}

mountList(one("#list-mount")!, { listId: list.id, viewId: asked("view") ?? rememberedView(), list, drawn });
