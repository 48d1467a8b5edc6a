/** What `@`, `[[` and a pasted address of ours put in a page: people, dates, pages and other things. */
import type { Editor, JSONContent } from "@tiptap/core";
import { headingsIn, targetOf } from "../editor/anchors";
import { insertAndEdit } from "../editor/nodes/inline";
import type { Meaning, Reader } from "../editor/paste";
import { toEditor } from "../editor/stored";
import { api } from "../lib/api";
import { dayName, daysMeant, inDays } from "../lib/days";
import { choose } from "../lib/dialog";
import { type Item, matching } from "../lib/menu";
import { refresh, saved } from "../lib/screen";
import { type Found, find, foundItem } from "../search";
import { findPages, openPageId, type Page, pageItem, pageUrl, visit } from "./model";

interface Person {
  id: string;
  name: string;
  handle: string;
}

type Named = Pick<Page, "id" | "title" | "icon">;

const MOST_PEOPLE = 5;
const MOST_OTHERS = 8;
const OURS = /^(?:\/project\/[\w-]+)?(\/(page|document|project|list|file)\/([\w-]+))$/;
const A_VIEW = /^\/(?:list\/(\w+)(?:\?view=(\w+))?|view\/(\w+))$/;

let people: Promise<Person[]> | undefined;

const rowOf = (editor: Editor) => editor.view.dom.closest<HTMLElement>(".row-body")?.dataset.row;
/** The address of what is being written in. A row may have no page yet. */
const here = (editor: Editor) => (rowOf(editor) ? `/row/${rowOf(editor)}` : pageUrl(openPageId ?? ""));

/** With the marks at the caret, so that a mention in a private note is private too. */
function insert(editor: Editor, type: string, attrs: object, after = " "): void {
  const { tr, schema } = editor.state;
  tr.replaceSelectionWith(schema.nodes[type].create(attrs));
  editor.view.dispatch(after ? tr.insertText(after) : tr);
}

async function checkReaders(editor: Editor, address: string, title?: string): Promise<void> {
  const readersOf = here(editor);
  await (await import("../sharing/mentions")).offerToShare(address, readersOf, title);
}

const pageAttrs = ({ id, title, icon }: Named) => ({ pageId: id, pageTitle: title, pageIcon: icon });

async function mentionItem(editor: Editor, { type, id, title, icon }: Found): Promise<void> {
  if (type === "page") return mentionPage(editor, { id, title, icon });
  const href = type === "file" ? (await api("POST", "/api/files/link", { path: id })).url : `/${type}/${id}`;
  insert(editor, "itemMention", { href, title });
  await checkReaders(editor, href, title);
}

async function mentionPage(editor: Editor, page: Named): Promise<void> {
  insert(editor, "pageMention", pageAttrs(page));
  await checkReaders(editor, pageUrl(page.id), page.title);
}

async function addSubpage(editor: Editor, title?: string): Promise<Page> {
  const { page } = await api("POST", "/api/pages", { parentId: openPageId, title });
  insert(editor, "pageMention", pageAttrs(page), title ? " " : "");
  await saved();
  return page;
}

async function thingItems(editor: Editor, query: string): Promise<Item[]> {
  const searched = query.trim()
    ? find(query, { types: "page,document,list,file", limit: "20" }).catch(() => null)
    : null;
  const [pages, others] = await Promise.all([findPages(query).catch(() => []), searched]);
  // Of pages, the search adds those of rows, which are in no workspace.
  const isWanted = ({ type, row_id }: Found) => (type === "page") === Boolean(row_id);
  const named = others?.results.filter(
    (found) => isWanted(found) && found.highlight === found.title_highlight,
  );
  return [
    ...pages.map((page) => pageItem(page, () => mentionPage(editor, page))),
    ...(named ?? []).slice(0, MOST_OTHERS).map((found) => ({
      ...foundItem(found, () => mentionItem(editor, found)),
      marked: undefined,
    })),
  ];
}

async function peopleItems(editor: Editor, query: string): Promise<Item[]> {
  if (!query || !people) {
    const asked = api("GET", `/api/threads/mentionable?thing=${here(editor)}`);
    people = asked.then((reply) => reply.people).catch(() => []);
  }
  const items = (await people).map(({ id, name, handle }) => ({
    label: name,
    icon: "user",
    hint: handle === name ? "" : handle,
    keywords: id === document.body.dataset.user ? `${handle} me` : handle,
    run: () => insert(editor, "personMention", { userId: id, name }),
  }));
  const startsWord = ({ label, keywords }: Item) =>
    ` ${label} ${keywords}`.toLowerCase().includes(` ${query.toLowerCase()}`);
  return matching(items, query).filter(startsWord).slice(0, MOST_PEOPLE);
}

export async function afterAt(editor: Editor, query: string): Promise<Item[]> {
  if (query.startsWith(" ")) return [];
  const days = daysMeant(query).map(([label, date]) => ({
    label,
    icon: "calendar",
    hint: label === dayName(date) ? "" : dayName(date),
    run: () => insert(editor, "dateMention", { date }),
  }));
  const [persons, things] = await Promise.all([peopleItems(editor, query), thingItems(editor, query)]);
  return [...persons, ...days, ...things];
}

export async function afterBrackets(editor: Editor, typed: string): Promise<Item[]> {
  const title = typed.replace(/\]+$/, "").trim();
  if (title.includes("]")) return [];
  const items = await thingItems(editor, title);
  const exact = items.filter(({ label }) => label.toLowerCase() === title.toLowerCase());
  if (!title || exact.length || rowOf(editor)) return [...new Set([...exact, ...items])];
  const run = () => addSubpage(editor, title).then(refresh);
  return [...items, { label: `New subpage “${title}”`, icon: "file-plus", run }];
}

async function textOf(editor: Editor, id: string) {
  const { page } = await api("GET", `/api/pages/${id}`);
  return { page: page as Page, doc: toEditor(editor.schema, page.content) };
}

function insertBlock(editor: Editor, block: JSONContent): void {
  editor
    .chain()
    .focus()
    .insertContent([block, { type: "paragraph" }])
    .run();
}

async function embed(editor: Editor, id: string): Promise<void> {
  const { page, doc } = await textOf(editor, id);
  const put = (section: string | null) => async () => {
    const block = { type: "pageEmbed", attrs: { pageId: id, pageTitle: page.title, section } };
    insertBlock(editor, block);
    await checkReaders(editor, pageUrl(id), page.title);
  };
  const sections = headingsIn(doc).map(({ text, names }) => ({
    label: text,
    icon: "heading",
    run: put(names[0]),
  }));
  if (!sections.length) return put(null)();
  const whole = { label: "The whole page", icon: "file-text", run: put(null) };
  choose("Which part?", (query) => matching([whole, ...sections], query));
}

/** For the slash menu. */
export function pageItems(editor: Editor): Item[] {
  const chooseEmbed = () =>
    choose("Embed a page", async (query) =>
      (await findPages(query)).map((page) => pageItem(page, () => embed(editor, page.id))),
    );
  const subpage = async () => visit((await addSubpage(editor)).id);
  const date = () => insertAndEdit(editor, "dateMention", { date: inDays(0) });
  const mention = () => editor.commands.insertContent("@");
  const putView = (listId: string, viewId: string, title: string) => {
    insertBlock(editor, { type: "listView", attrs: { listId, viewId } });
    return checkReaders(editor, `/list/${listId}`, title);
  };
  const view = async () => (await import("./choosing-views")).chooseView(putView);
  const newList = async () => (await import("./choosing-views")).askForNewList(putView);
  return [
    ...(rowOf(editor) ? [] : [{ label: "Page", icon: "file-plus", keywords: "new subpage", run: subpage }]),
    { label: "View of a list", icon: "table-2", keywords: "database board calendar embed", run: view },
    { label: "New list", icon: "table-2", keywords: "database", run: newList },
    { label: "Embed a page or a section", icon: "panels-top-left", keywords: "synced", run: chooseEmbed },
    {
      label: "Mention a person, page, document, list or file",
      icon: "at-sign",
      hint: "@",
      keywords: "link",
      run: mention,
    },
    { label: "Date", icon: "calendar", keywords: "day due", run: date },
  ];
}

async function named(editor: Editor, [, address, type, id]: string[], hash: string): Promise<JSONContent> {
  if (type !== "page") {
    const { access } = await api("GET", `/api/access?thing=${address}`);
    return { type: "itemMention", attrs: { href: address, title: access.title } };
  }
  const { page, doc } = await textOf(editor, id);
  if (!hash) return { type: "pageMention", attrs: pageAttrs(page) };
  const heading = targetOf(id === openPageId ? editor.state.doc : doc, hash)?.text;
  const title = [(id !== openPageId || !heading) && page.title, heading].filter(Boolean).join(" > ");
  return { type: "itemMention", attrs: { href: address + hash, title } };
}

async function pastedView(editor: Editor, listId: string | undefined, viewId: string): Promise<Meaning> {
  const { access } = await api("GET", `/api/access?thing=${listId ? `/list/${listId}` : `/view/${viewId}`}`);
  const address: string = access.follows?.thing ?? access.thing;
  void checkReaders(editor, address);
  const attrs = { listId: address.replace("/list/", ""), viewId };
  return {
    blocks: [{ type: "listView", attrs }, { type: "paragraph" }],
    message: "Pasted as a view of the list",
    wayBack: "Keep as a link",
  };
}

/** An address with a query leads to something within the thing, such as a thread, so it stays a link. */
export const readOwnAddress: Reader = (text, editor) => {
  const url = text.startsWith(`${location.origin}/`) && !/\s/.test(text.trim()) && new URL(text);
  if (!url) return undefined;
  const view =
    !editor.state.selection.$from.parent.content.size && A_VIEW.exec(url.pathname + url.search + url.hash);
  if (view) return pastedView(editor, view[1], view[2] ?? view[3] ?? view[1]);
  void checkReaders(editor, url.pathname);
  const found = !url.search && OURS.exec(url.pathname);
  if (!found) return undefined;
  return named(editor, found, url.hash).then((node) => ({
    blocks: [{ type: "paragraph", content: [node] }],
  }));
};
