/** Loaded on a page that its reader may edit. */
import { textPaste } from "./editor/paste";
import { suggest } from "./editor/suggest";
import { addFiles, uploads } from "./editor/uploads";
import { embedded } from "./lib/api";
import { all, one } from "./lib/dom";
import { pickFiles } from "./lib/upload";
import "./pages/head";
import { afterAt, afterBrackets, pageItems, readOwnAddress } from "./pages/mentioning";
import { openPageId, pageUrl } from "./pages/model";
import { offerRescue } from "./pages/recovery";
import { offerTemplates } from "./pages/starting";
import { editTogether } from "./together";

const url = `/api/pages/${openPageId}`;
const { largestFile, schema } = embedded<{ largestFile: number; schema: string }>("page-data");
const target = { url: `${url}/attachments`, largestFile };

const pick = (accept: string) => async () => addFiles(editor.view, target, await pickFiles(accept));

const { editor, link } = await editTogether({
  url,
  schema,
  extensions: [
    uploads(target),
    textPaste(`${url}/paste`, readOwnAddress),
    suggest("atMention", "@", afterAt, { allowSpaces: true }),
    suggest("bracketMention", "[[", afterBrackets, { allowSpaces: true, allowedPrefixes: null, closedBy: "]]" }),
  ],
  insertable: (editor) => [
    { label: "Image", icon: "image", keywords: "picture photo upload", run: pick("image/*") },
    { label: "File", icon: "paperclip", keywords: "attachment upload", run: pick("") },
    { label: "Audio or video file", icon: "file-play", keywords: "recording upload", run: pick("audio/*,video/*") },
    ...pageItems(editor),
  ],
  retitled(title) {
    for (const label of all(`[data-page-title], .sidebar a[href="${pageUrl(openPageId!)}"] .label`)) label.textContent = title;
  },
  refused(error, draft) {
    if (error.status !== 401) offerRescue(draft(), error.status === 404 ? "It was deleted, or you no longer have access" : error.message, draft);
  },
});

offerTemplates(editor);
document.addEventListener("page-revised", ({ detail }: CustomEventInit) => link.pull(detail));
document.addEventListener("refreshed", () => {
  const trashed = Boolean(one("[data-trashed]"));
  if (trashed === editor.isEditable) editor.setEditable(!trashed, false);
});
