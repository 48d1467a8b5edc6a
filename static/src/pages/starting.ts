/** An empty page offers templates to fill it with. */
import type { Editor, JSONContent } from "@tiptap/core";
import { Selection } from "@tiptap/pm/state";
import { toEditor } from "../editor/stored";
import { showTitle, titleElement } from "../editor/title";
import { dispatchAlone } from "../editor/undoing";
import { api } from "../lib/api";
import { choose } from "../lib/dialog";
import { h } from "../lib/dom";
import { type Item, itemContent, matching } from "../lib/menu";
import { refresh } from "../lib/screen";
import { attempt, toast } from "../lib/toast";
import { openPageId, type Page, pageItem, workspaceId } from "./model";

const MOST_SHOWN = 9;
const LOOKS = ["icon", "cover", "fullWidth"] as const;

interface Template extends Partial<Record<(typeof LOOKS)[number], unknown>> {
  title: string;
  content: JSONContent;
  properties?: Record<string, unknown>;
}

const url = `/api/pages/${openPageId}`;
const read = async (id?: string): Promise<Template> => (await api("GET", `/api/pages/${id}`)).page;

function isBlank({ state: { doc } }: Editor): boolean {
  return doc.childCount === 1 && doc.child(0).type.name === "paragraph" && !doc.child(0).childCount;
}

function retitle(from: string, to: string): void {
  if (titleElement.textContent !== from) return;
  showTitle(to);
  titleElement.dispatchEvent(new Event("input"));
}

/** Gives a function that puts on, or takes off, what the template has above its text and the page lacks. */
function head(template: Template, page: Template): (isOn: boolean) => Promise<void> {
  const looks = LOOKS.filter((name) => template[name] && !page[name]);
  const names = Object.keys(template.properties ?? {}).filter(
    (name) => !Object.hasOwn(page.properties ?? {}, name),
  );
  const wasUntitled = !titleElement.textContent;
  return async (isOn) => {
    if (wasUntitled) retitle(isOn ? "" : template.title, isOn ? template.title : "");
    const source = isOn ? template : page;
    const properties = Object.fromEntries(
      names.map((name) => [name, isOn ? template.properties?.[name] : null]),
    );
    if (looks.length) await api("PATCH", url, Object.fromEntries(looks.map((name) => [name, source[name]])));
    if (names.length) await api("PATCH", `${url}/properties`, { properties });
    await refresh();
  };
}

async function fill(editor: Editor, template: Template): Promise<void> {
  const setHead = head(template, await read(openPageId));
  if (!isBlank(editor)) return void toast("The page is no longer empty, so the template was not used");
  const { tr } = editor.state;
  tr.replaceWith(0, tr.doc.content.size, toEditor(editor.schema, template.content).content);
  dispatchAlone(editor.view, tr.setSelection(Selection.atStart(tr.doc)).setMeta("preventAutolink", true));
  editor.view.focus();

  let isOn = false;
  let sending = Promise.resolve();
  const turn = (on: boolean) => {
    if (on !== isOn) sending = sending.then(() => attempt(() => setHead(on)));
    isOn = on;
  };
  turn(true);
  const Undo = () => (tr.docChanged ? editor.commands.undo() : turn(false));
  const offer = toast(`Started from “${template.title}”`, { Undo });
  // The editor's history holds only the text, so the rest follows that.
  editor.on("update", ({ transaction }) => {
    offer.remove();
    if (!transaction.getMeta("y-sync$")?.isUndoRedoOperation) return;
    if (isBlank(editor)) turn(false);
    else if (editor.state.doc.eq(tr.doc)) turn(true);
  });
}

async function choices(editor: Editor): Promise<Item[]> {
  const [{ pages }, { templates }] = await Promise.all([
    api<{ pages: Page[] }>("GET", `/api/pages?is_template=true&workspace_id=${workspaceId}`),
    api<{ templates: { name: string; icon: string; content: JSONContent }[] }>("GET", "/api/templates"),
  ]);
  const own = pages.filter(({ id }) => id !== openPageId).sort((a, b) => a.title.localeCompare(b.title));
  return [
    ...own.map((page) => pageItem(page, async () => fill(editor, await read(page.id)))),
    ...templates.map(({ name: title, icon, content }) => ({
      label: title,
      emoji: icon,
      run: () => fill(editor, { title, icon, content }),
    })),
  ];
}

function buttons(items: Item[]): HTMLElement[] {
  const more = {
    label: "More…",
    icon: "layout-template",
    run: () => choose("Start from a template", (query) => matching(items, query)),
  };
  const shown = items.length > MOST_SHOWN ? [...items.slice(0, MOST_SHOWN - 1), more] : items;
  return shown.map((item) => {
    // The second click of a double click would find the page filled.
    const onclick = ({ detail }: MouseEvent) => detail < 2 && attempt(item.run);
    return h("button", { class: "button quiet", onclick }, ...itemContent(item));
  });
}

export function offerTemplates(editor: Editor): void {
  const row = h("div", { class: "template-row", role: "group", "aria-label": "Templates", hidden: true });
  let isRequested = false;
  const update = () => {
    row.hidden = !isBlank(editor) || !editor.isEditable;
    if (row.hidden || isRequested) return;
    isRequested = true;
    choices(editor).then(
      (items) => {
        row.append(h("small", {}, "Or start from a template"), ...buttons(items));
        editor.view.dom.parentElement?.append(row);
      },
      () => {
        isRequested = false; // Offline, the page is simply empty.
      },
    );
  };
  editor.on("transaction", update);
  update();
}
