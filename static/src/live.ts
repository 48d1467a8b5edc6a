/**
 * Follows the server's events. A browser allows six connections to a host, so a tab uses one stream for
 * everything, and gives it up while it is hidden.
 */
import { all } from "./lib/dom";
import { refresh } from "./lib/screen";
import { toast } from "./lib/toast";
import { openPageId, workspaceId } from "./pages/model";

const GATHER_MS = 250;
const LONGEST_RETRY_MS = 15_000;

const projectId = document.getElementById("project")?.dataset.project;
const lists = new Set(all('#in-lists[data-kind="list"]').map(({ dataset }) => dataset.id!));
const thing = document.getElementById("comments")?.dataset.thing;
const showsFiles = document.getElementById("files-data") !== null;

const embeddedOnScreen = () => all('[data-type="pageEmbed"][data-page]').map(({ dataset }) => dataset.page!);
const embedded = new Set(embeddedOnScreen());

let source: EventSource | undefined;
let warning: HTMLElement | undefined;
let redraw = 0;
let retry = 0;
let failures = 0;
let missedEvents = document.hidden;

const redrawSoon = () => (redraw ||= setTimeout(() => ((redraw = 0), refresh()), GATHER_MS));

function receive({ data }: MessageEvent): void {
  const event = JSON.parse(data);
  const isEmbedded = event.type === "update" && event.pageId !== openPageId;
  if (event.revision && !isEmbedded) document.dispatchEvent(new CustomEvent("page-revised", { detail: event.revision }));
  // A screen that cancels this sees to the redraw itself.
  if (!document.dispatchEvent(new CustomEvent("live", { detail: event, cancelable: true }))) return;
  if (event.type === "connected") {
    failures = 0;
    warning?.remove();
    if (missedEvents) redrawSoon();
  } else if (!(event.changed?.join() === "content" && document.getElementById("page-data"))) redrawSoon();
}

function disconnect(): void {
  source?.close();
  clearTimeout(retry);
  missedEvents = true;
}

/** A stream is refused for good once its reader has lost access, and the screen would go stale in silence. */
async function warnIfGone(): Promise<void> {
  const response = await fetch(location.href, { method: "HEAD" }).catch(() => null);
  if (response?.status !== 404 || warning?.isConnected) return;
  warning = toast("This has been deleted, or you no longer have access to it", { "Go home": () => location.assign("/") }, { stays: true });
}

function connect(): void {
  if (document.hidden) return;
  source = new EventSource(`/api/events?workspace_id=${workspaceId}&page_id=${openPageId ?? ""}&project_id=${projectId ?? ""}&list_id=${[...lists]}&thing=${thing ?? ""}&files=${showsFiles}&embedded=${[...embedded]}`);
  source.onmessage = receive;
  source.onerror = () => {
    disconnect();
    if (failures === 1) void warnIfGone();
    retry = setTimeout(connect, Math.min(500 * 2 ** failures++, LONGEST_RETRY_MS));
  };
}

const reconnect = () => (disconnect(), connect());
function follow(followed: Set<string>, ids: string[]): void {
  if (ids.every((id) => followed.has(id))) return;
  for (const id of ids) followed.add(id);
  reconnect();
}
document.addEventListener("embedded", ({ detail }: CustomEventInit) => follow(embedded, [detail]));
document.addEventListener("lists-shown", ({ detail }: CustomEventInit) => follow(lists, detail));
document.addEventListener("refreshed", () => follow(embedded, embeddedOnScreen()));
document.addEventListener("visibilitychange", reconnect);
addEventListener("online", reconnect);
addEventListener("pagehide", disconnect);
connect();
