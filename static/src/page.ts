/** Loaded on a page that its reader may edit. */
import { startEditing } from "./editor/session";
import { register } from "./lib/actions";
import { api, embedded } from "./lib/api";
import { all } from "./lib/dom";
import { pickEmoji } from "./lib/emoji";
import { refresh } from "./lib/screen";
import type { Stored } from "./pages/drafts";
import { openPageId, pageUrl } from "./pages/model";
import { offerRescue } from "./pages/recovery";

const url = `/api/pages/${openPageId}`;

startEditing({
  url,
  stored: embedded<Stored>("page-data"),
  retitled(title) {
    for (const label of all(`[data-page-title], .sidebar a[href="${pageUrl(openPageId!)}"] .label`)) label.textContent = title;
  },
  refused(error, draft) {
    if (error.status !== 401) offerRescue(draft(), error.status === 404 ? "The page was removed" : error.message, draft);
  },
});

register({ "page-icon": (button) => pickEmoji(button, (icon) => api("PATCH", url, { icon }).then(refresh)) });
