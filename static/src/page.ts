/** Loaded on a page that its reader may edit. */
import { startEditing } from "./editor/session";
import { suggest } from "./editor/suggest";
import { addFiles, uploads } from "./editor/uploads";
import { embedded } from "./lib/api";
import { all, one } from "./lib/dom";
import type { Item } from "./lib/menu";
import { pickFiles } from "./lib/upload";
import type { Stored } from "./pages/drafts";
import "./pages/head";
import { findPages, openPageId, pageItem, pageUrl } from "./pages/model";
import { offerRescue } from "./pages/recovery";

const url = `/api/pages/${openPageId}`;
const { largestFile, ...stored } = embedded<Stored & { largestFile: number }>("page-data");
const target = { url: `${url}/attachments`, largestFile };

async function mentions(_: unknown, query: string): Promise<Item[]> {
  const pages = await findPages(query.replace(/\]+$/, "")).catch(() => []);
  return pages.map((page) => {
    const attrs = { pageId: page.id, pageTitle: page.title, pageIcon: page.icon };
    return pageItem(page, () => editor.commands.insertContent([{ type: "pageMention", attrs }, { type: "text", text: " " }]));
  });
}

const pick = (accept: string) => async () => addFiles(editor.view, target, await pickFiles(accept));

const { editor, saver } = startEditing({
  url,
  stored,
  extensions: [
    uploads(target),
    suggest("atMention", "@", mentions, { allowSpaces: true }),
    suggest("bracketMention", "[[", mentions, { allowSpaces: true, allowedPrefixes: null }),
  ],
  insertable: [
    { label: "Image", icon: "image", keywords: "picture photo upload", run: pick("image/*") },
    { label: "File", icon: "paperclip", keywords: "attachment upload", run: pick("") },
    { label: "Mention a page", icon: "at-sign", hint: "@", keywords: "link", run: (): unknown => editor.commands.insertContent("@") },
  ],
  retitled(title) {
    for (const label of all(`[data-page-title], .sidebar a[href="${pageUrl(openPageId!)}"] .label`)) label.textContent = title;
  },
  refused(error, draft) {
    if (error.status !== 401) offerRescue(draft(), error.status === 404 ? "The page was removed" : error.message, draft);
  },
});

document.addEventListener("page-revised", ({ detail }: CustomEventInit) => saver.pull(detail));
document.addEventListener("refreshed", () => {
  const trashed = Boolean(one("[data-trashed]"));
  if (trashed === editor.isEditable) editor.setEditable(!trashed, false);
});
