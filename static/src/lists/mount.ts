/** Draws a list in an element, and keeps it current: on its own screen, or among others in a page. */
import { ApiError, api } from "../lib/api";
import { h, icon } from "../lib/dom";
import { refresh, reloadIfStaying } from "../lib/screen";
import { toast } from "../lib/toast";
import { coalesced } from "./coalesced";
import { openRow } from "./form";
import type { Layout } from "./layout";
import { LAYOUTS } from "./layouts";
import { ListModel } from "./model";
import { viewTabs, viewTitle } from "./tabs";
import { computingBar, viewTools } from "./tools";
import { showUnsavedRows } from "./unsaved-notices";
import type { List } from "./views";

const PROGRESS_EVERY_MS = 1000;

interface Mounting {
  listId: string;
  /** The default is the list's first view. */
  viewId?: string | null;
  /** It shows that view alone, in a frame. */
  embedded?: boolean;
  /** The list, if it came with the screen. */
  list?: List;
  /** Called with the model once it is drawn. */
  drawn?(model: ListModel): void;
}

interface News {
  type: string;
  listId?: string;
  revision: number;
  /** A view has changed, which leaves the revision as it was. */
  views?: boolean;
}

const plainMessage = (words: string) => h("p", { class: "list-absent muted" }, icon("table-2"), words);

/** Returns what stops the listening. */
function listen(receive: (news: News) => void) {
  const listener = (event: Event) => {
    const news = (event as CustomEvent<News>).detail;
    if (news.type === "list") event.preventDefault();
    if (["list", "connected", "lists", "things"].includes(news.type)) receive(news);
  };
  document.addEventListener("live", listener);
  return () => document.removeEventListener("live", listener);
}

const relatedLists = (model: ListModel) =>
  model.columns().flatMap(({ listId, withheld }) => (listId && !withheld ? [listId] : []));

/** Follows the list, and those whose rows it names. */
function follow(model: ListModel): void {
  const { list, edits } = model;
  const subscribe = () => {
    document.dispatchEvent(new CustomEvent("lists-shown", { detail: [list.id, ...relatedLists(model)] }));
  };
  let announced = 0;
  const catchUp = coalesced(async () => {
    // This tab's own write can be announced before it is answered.
    await edits.settled();
    if (announced <= list.revision && !list.computing) return;
    await edits.pull();
    if (list.computing) await new Promise((resolve) => setTimeout(resolve, PROGRESS_EVERY_MS));
    else if (!model.embedded) await refresh();
  });
  model.onClose(
    listen(({ type, listId = list.id, revision, views }) => {
      if (type !== "list" || (listId === list.id && views)) void edits.pull();
      else if (listId === list.id) {
        announced = Math.max(announced, revision);
        void catchUp();
      } else if (!views && relatedLists(model).includes(listId)) model.relatedChanged();
    }),
  );
  model.onChange(subscribe);
  subscribe();
}

/** The view's tools and layout. */
function viewOf(model: ListModel): HTMLElement[] {
  const holder = h("div", { class: "list-view" });
  const unsaved = h("ul", { class: "unsaved-rows", "aria-label": "Rows that are not saved" });
  let layout: Layout | undefined;
  let mounted = "";
  const tools = viewTools(model, () => (layout?.addRow ? layout.addRow() : openRow(model, null)));
  const draw = (rowsAreStale: boolean) => {
    const isGone = model.view.id !== model.viewId;
    if (isGone && !model.embedded) {
      toast("That view is gone. This is the list’s first view.");
      return model.showView(model.view.id);
    }
    const wanted = isGone ? "gone" : `${model.view.id} ${model.view.layout}`;
    if (wanted === mounted) return layout?.update(rowsAreStale);
    mounted = wanted;
    layout?.destroy?.();
    const element = h("div", { class: "list-layout" });
    holder.replaceChildren(isGone ? plainMessage("This view has been deleted.") : element);
    layout = isGone ? undefined : LAYOUTS[model.view.layout].mount(model, element);
    layout?.update(true);
  };
  model.onChange(draw);
  model.onClose(() => layout?.destroy?.());
  showUnsavedRows(model, unsaved);
  return [tools, computingBar(model), unsaved, holder];
}

export function mountList(element: HTMLElement, mounting: Mounting): { destroy(): void } {
  const { listId, viewId, embedded = false } = mounting;
  const root = h("div", { class: embedded ? "list-mount embedded" : "list-mount" });
  let stop = () => {};
  let turn = 0;

  function show(list: List): void {
    const model = new ListModel(list, viewId ?? listId, embedded);
    model.onAccessChanged = embedded ? load : reloadIfStaying;
    stop = () => model.close();
    root.replaceChildren(embedded ? viewTitle(model) : viewTabs(model), ...viewOf(model));
    follow(model);
    model.changed(true);
    mounting.drawn?.(model);
  }

  function explain(error: ApiError): void {
    const isPassing = error.worthRetrying;
    const words = isPassing ? error.message : "This list has been deleted, or is not shared with you.";
    root.replaceChildren(plainMessage(words));
    stop = listen(({ type }) => type !== "list" && load());
  }

  async function load(): Promise<void> {
    const own = ++turn;
    const reply = await api<{ data: List }>("GET", `/api/lists/${encodeURIComponent(listId)}`).catch(
      (error) => (error instanceof ApiError ? error : Promise.reject(error)),
    );
    if (own !== turn) return;
    stop();
    if (reply instanceof ApiError) explain(reply);
    else show(reply.data);
  }

  element.replaceChildren(root);
  if (mounting.list) show(mounting.list);
  else {
    root.append(plainMessage("Loading…"));
    void load();
  }
  return {
    destroy() {
      turn += 1;
      stop();
      root.remove();
    },
  };
}
