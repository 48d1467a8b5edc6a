/** The panel of comments beside whatever is open. */
import { composerIn, newComposer, startComposers } from "./comments/composer";
import { choose, scrollToQuote, selectedAnchor, threadAt } from "./comments/painting";
import {
  isDocked,
  isWritable,
  ownThing,
  panel,
  place,
  redraw,
  show,
  shownThing,
  showsResolved,
  start,
  view,
} from "./comments/panel";
import { offerCommenting } from "./comments/selecting";
import { dock } from "./comments/signs";
import { register } from "./lib/actions";
import { type ApiError, api } from "./lib/api";
import { confirmLoss } from "./lib/dialog";
import { one } from "./lib/dom";
import { openMenu } from "./lib/menu";
import { commands } from "./lib/palette";
import { refresh } from "./lib/screen";
import { attempt, copy, toast } from "./lib/toast";

const GATHER_MS = 250;

const threadOf = (element: HTMLElement) => element.closest<HTMLElement>(".thread")?.dataset.thread ?? "";
const redrawAll = () => Promise.all([redraw(), refresh()]);

function open(thing: string): Promise<void> {
  const shown = show({ thing, state: "open" });
  choose();
  panel.focus({ preventScroll: true });
  return shown;
}

/** Someone who asks for a row's comments, where there are none, means to write one. */
async function openOn(thing: string): Promise<void> {
  await open(thing);
  if (isWritable() && !one(".thread", panel)) newComposer().field.focus();
}

/** The panel goes into a row that has opened, and back out of sight when that closes. */
function followDock(): void {
  if (dock) return void show({ thing: dock.thing, state: "open" });
  if (!isDocked()) return;
  panel.hidden = true;
  Object.assign(view, { thing: ownThing, state: "open", batches: 0, thread: "" });
  place();
  void redraw();
}

function close(): void {
  panel.hidden = true;
  followDock();
  choose();
  (one(".grid") ?? one("#comments-button"))?.focus({ preventScroll: true });
}

const toggle = () => (panel.hidden || view.thing !== ownThing ? open(ownThing) : close());

/** It may be resolved, too old to have been drawn, or on a part of what is open. */
async function showThread(id: string): Promise<void> {
  if (!document.getElementById(`thread-${id}`)) {
    const { thread } = await api("GET", `/api/threads/${encodeURIComponent(id)}`);
    await show({ thing: thread.thing, state: thread.resolvedAt ? "resolved" : "open", thread: id });
  } else if (panel.hidden) await show();
  choose(id);
  document.getElementById(`thread-${id}`)?.scrollIntoView({ block: "nearest" });
}

async function startComment(): Promise<void> {
  const anchor = selectedAnchor();
  const shown = show({ thing: anchor ? ownThing : view.thing, state: "open" });
  if (shownThing() !== view.thing) await shown;
  newComposer().fill({ anchor }).field.focus();
}

async function resolve(button: HTMLElement): Promise<void> {
  const [id, wasOpen] = [threadOf(button), !showsResolved()];
  const set = async (resolved: boolean) => {
    await api("PATCH", `/api/threads/${id}`, { resolved });
    choose();
    await redrawAll();
  };
  await set(wasOpen);
  panel.focus({ preventScroll: true });
  if (wasOpen) toast("Resolved", { Undo: () => set(false) });
  else await showThread(id);
}

async function follow(button: HTMLElement): Promise<void> {
  const following = button.ariaPressed !== "true";
  await api("PUT", "/api/following", { thing: shownThing(), following });
  await redraw();
  toast(following ? "New comments will reach your inbox" : "You will only hear when someone mentions you");
}

function openCommentMenu(button: HTMLElement): void {
  const { comment, body, deletable } = button.closest<HTMLElement>(".comment")?.dataset ?? {};
  const [thread, isOwn] = [threadOf(button), body !== undefined];
  const edit = () => {
    const composer = composerIn(`edit:${comment}`, thread);
    composer.fill({ body: composer.field.value || body }).field.focus();
  };
  const remove = async () => {
    if (await confirmLoss("Delete this comment?", "It will be gone for good. Any replies stay.", "Delete"))
      await api("DELETE", `/api/comments/${comment}`).then(redrawAll);
  };
  openMenu(button, [
    isOwn && { label: "Edit", icon: "pencil", run: edit },
    {
      label: "Copy link",
      icon: "link",
      run: () => copy(`${location.origin}${location.pathname}?thread=${thread}`),
    },
    (isOwn || deletable !== undefined) && { label: "Delete…", icon: "trash-2", danger: true, run: remove },
  ]);
}

function chooseClicked({ target, clientX, clientY }: MouseEvent): void {
  if (!(target as Element).closest("[data-quotable]") || !getSelection()?.isCollapsed) return;
  // On a phone the panel would cover the words that a writer has tapped to change.
  if ((target as HTMLElement).isContentEditable && panel.hidden && matchMedia("(max-width: 760px)").matches)
    return;
  const id = threadAt(clientX, clientY);
  if (id) void attempt(() => showThread(id));
  else choose();
}

let gathering = 0;
/** The first connection misses nothing that the screen was not drawn with. */
let hasConnected = document.hidden;

function noticeEvent({ detail }: CustomEventInit): void {
  const isNews = detail.type === "connected" ? hasConnected : ["comments", "things"].includes(detail.type);
  hasConnected = true;
  if (!isNews) return;
  clearTimeout(gathering);
  gathering = setTimeout(redraw, GATHER_MS);
}

async function followLink(id: string): Promise<void> {
  try {
    await showThread(id);
    scrollToQuote(id);
  } catch (error) {
    if ((error as ApiError).status !== 404) throw error;
    toast("That thread has been deleted");
  }
}

register({
  "toggle-comments": toggle,
  "close-comments": close,
  "own-comments": () => open(ownThing),
  "comments-on": (button) => open(button.dataset.thing),
  "show-resolved": () => show({ state: view.state === "open" ? "resolved" : "open" }),
  "older-threads": () => show({ batches: view.batches + 1 }),
  "whole-thread": (button) => show({ thread: threadOf(button) }),
  "show-quote": (button) => scrollToQuote(threadOf(button)),
  reply: (button) => composerIn(`reply:${threadOf(button)}`, threadOf(button)).field.focus(),
  resolve,
  follow,
  "comment-menu": openCommentMenu,
});
commands.push(() => [
  { label: "Comments", icon: "message-square", keywords: "discussion threads", run: toggle },
]);

document.addEventListener("live", noticeEvent);
document.addEventListener("comments-docked", followDock);
document.addEventListener("click", chooseClicked);
document.addEventListener("comment-on-selection", startComment);
document.addEventListener("comments-on", ({ detail }: CustomEventInit) => openOn(detail));
document.addEventListener("commented", ({ detail }: CustomEventInit) => attempt(() => showThread(detail)));
document.addEventListener("keydown", (event) => {
  if (
    !isWritable() ||
    event.code !== "KeyM" ||
    !event.altKey ||
    !(event.ctrlKey || event.metaKey) ||
    event.getModifierState("AltGraph")
  )
    return;
  event.preventDefault();
  void startComment();
});
panel.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !event.defaultPrevented && !isDocked()) {
    event.preventDefault();
    close();
  }
});

offerCommenting(startComment);
void start();
const [unsent] = startComposers();
const linked = new URLSearchParams(location.search).get("thread");
if (linked) void attempt(() => followLink(linked));
else if (dock) followDock();
else if (unsent?.thread) showThread(unsent.thread).catch(() => show());
else if (unsent) void show(unsent.slot.startsWith("new:") ? { thing: unsent.slot.slice("new:".length) } : {});
