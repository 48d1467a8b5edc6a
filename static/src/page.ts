/** Loaded on a page that its reader may edit. */
import { suggest } from "./editor/suggest";
import { addFiles, uploads } from "./editor/uploads";
import { api, embedded } from "./lib/api";
import { all, one } from "./lib/dom";
import type { Item } from "./lib/menu";
import { pickFiles } from "./lib/upload";
import "./pages/head";
import { findPages, openPageId, type Page, pageItem, pageUrl } from "./pages/model";
import { offerRescue } from "./pages/recovery";
import { offerTemplates } from "./pages/starting";
import { find, type Found, foundItem } from "./search";
import { editTogether } from "./together";

const url = `/api/pages/${openPageId}`;
const { largestFile } = embedded<{ largestFile: number }>("page-data");
const target = { url: `${url}/attachments`, largestFile };

const insertMention = (type: string, attrs: object) => editor.commands.insertContent([{ type, attrs }, { type: "text", text: " " }]);

async function checkReaders(address: string, title?: string): Promise<void> {
  await (await import("./sharing/mentions")).offerToShare(address, pageUrl(openPageId!), title);
}

async function mentionItem({ type, id, title }: Found): Promise<void> {
  const href = type === "file" ? (await api("POST", "/api/files/link", { path: id })).url : `/${type}/${id}`;
  insertMention("itemMention", { href, title });
  await checkReaders(href, title);
}

async function mentionPage({ id, title, icon }: Page): Promise<void> {
  insertMention("pageMention", { pageId: id, pageTitle: title, pageIcon: icon });
  await checkReaders(pageUrl(id), title);
}

async function mentions(_: unknown, typed: string): Promise<Item[]> {
  const query = typed.replace(/\]+$/, "");
  const [pages, others] = await Promise.all([
    findPages(query).catch(() => []),
    query.trim() ? find(query, { types: "document,list,file" }).then(({ results }) => results, () => []) : [],
  ]);
  const named = others.filter((found) => !found.row_id && found.highlight === found.title_highlight);
  return [
    ...pages.map((page) => pageItem(page, () => mentionPage(page))),
    ...named.map((found) => ({ ...foundItem(found, () => mentionItem(found)), marked: undefined })),
  ];
}

const pick = (accept: string) => async () => addFiles(editor.view, target, await pickFiles(accept));

const { editor, link } = await editTogether({
  url,
  extensions: [
    uploads(target),
    suggest("atMention", "@", mentions, { allowSpaces: true }),
    suggest("bracketMention", "[[", mentions, { allowSpaces: true, allowedPrefixes: null }),
  ],
  insertable: [
    { label: "Image", icon: "image", keywords: "picture photo upload", run: pick("image/*") },
    { label: "File", icon: "paperclip", keywords: "attachment upload", run: pick("") },
    { label: "Mention a page, document, list or file", icon: "at-sign", hint: "@", keywords: "link", run: (): unknown => editor.commands.insertContent("@") },
  ],
  retitled(title) {
    for (const label of all(`[data-page-title], .sidebar a[href="${pageUrl(openPageId!)}"] .label`)) label.textContent = title;
  },
  refused(error, draft) {
    if (error.status !== 401) offerRescue(draft(), error.status === 404 ? "It was deleted, or you no longer have access" : error.message, draft);
  },
});

offerTemplates(editor);
editor.on("paste", ({ event }) => {
  const text = event.clipboardData?.getData("text/plain").trim() ?? "";
  if (text.startsWith(`${location.origin}/`) && !/\s/.test(text)) void checkReaders(new URL(text).pathname);
});
document.addEventListener("page-revised", ({ detail }: CustomEventInit) => link.pull(detail));
document.addEventListener("refreshed", () => {
  const trashed = Boolean(one("[data-trashed]"));
  if (trashed === editor.isEditable) editor.setEditable(!trashed, false);
});
