/** Loaded on a shared page that its visitors may edit. */
import { startEditing } from "./editor/session";
import { embedded } from "./lib/api";
import { one } from "./lib/dom";
import { toast } from "./lib/toast";
import type { Stored } from "./pages/drafts";

const POLL_MS = 5000; // Visitors get no stream: anyone could hold any number of them open.

const { url, ...stored } = embedded<Stored & { url: string }>("page-data");
let warning: HTMLElement | undefined;

const { saver } = startEditing({
  url,
  stored,
  retitled: (title) => (one("[data-page-title]")!.textContent = title),
  refused: ({ message }) => (warning ??= toast(`${message}. Copy your text if you want to keep it.`, {}, { stays: true })),
});
setInterval(() => document.hidden || saver.pull(), POLL_MS);
