/** Loaded on a page that its reader may edit. */
import { all, one } from "./lib/dom";
import "./pages/head";
import { openPageId, pageUrl } from "./pages/model";
import { offerTemplates } from "./pages/starting";
import { editorSettings, offerRescueOnRefusal, writingAids } from "./pages/writing";
import { editTogether } from "./together";

const url = `/api/pages/${openPageId}`;

const { editor, link } = await editTogether({
  url,
  schema: editorSettings.schema,
  ...writingAids(async () => url),
  retitled(title) {
    for (const label of all(`[data-page-title], .sidebar a[href="${pageUrl(openPageId!)}"] .label`)) label.textContent = title;
  },
  refused: offerRescueOnRefusal,
});

offerTemplates(editor);
document.addEventListener("page-revised", ({ detail }: CustomEventInit) => link.pull(detail));
document.addEventListener("refreshed", () => {
  const trashed = Boolean(one("[data-trashed]"));
  if (trashed === editor.isEditable) editor.setEditable(!trashed, false);
});
