/** The panel of comments beside a page. */
import { composerIn, startComposers } from "./comments/composer";
import { choose, paint, prose, scrollToQuote, threadAt } from "./comments/painting";
import { register } from "./lib/actions";
import { api } from "./lib/api";
import { confirmLoss } from "./lib/dialog";
import { one } from "./lib/dom";
import { openMenu } from "./lib/menu";
import { commands } from "./lib/palette";
import { refresh } from "./lib/screen";
import { copy, toast } from "./lib/toast";
import { openPageId, pageUrl } from "./pages/model";

const panel = one("#comments")!;
const writable = "writable" in panel.dataset;
const threadOf = (element: HTMLElement) => element.closest<HTMLElement>(".thread")!;

function show(state: string): void {
  panel.hidden = false;
  panel.dataset.showing = state;
  one('[data-action="show-resolved"]')!.ariaPressed = String(state === "resolved");
}

function toggle(): void {
  if (panel.hidden) show("open");
  else panel.hidden = true;
  choose();
  (panel.hidden ? one("#comments-button") : panel)?.focus({ preventScroll: true });
}

function showThread(id: string): boolean {
  const thread = document.getElementById(`thread-${id}`);
  if (!thread) return false;
  show(thread.dataset.state!);
  choose(id);
  thread.scrollIntoView({ block: "nearest" });
  return true;
}

function startComment(): void {
  const selection = getSelection()!;
  const anchor = selection.isCollapsed ? undefined : prose().anchorOf(selection.getRangeAt(0));
  show("open");
  composerIn("new").fill({ anchor }).field.focus();
}

async function resolve(button: HTMLElement): Promise<void> {
  const { thread, state } = threadOf(button).dataset;
  const set = (resolved: boolean) => api("PATCH", `/api/threads/${thread}`, { resolved }).then(() => (choose(), refresh()));
  await set(state === "open");
  panel.focus({ preventScroll: true });
  if (state === "open") toast("Resolved", { Undo: () => set(false) });
  else showThread(thread!);
}

function openCommentMenu(button: HTMLElement): void {
  const { comment, body, own, deletable } = button.closest<HTMLElement>(".comment")!.dataset;
  const link = `${location.origin}${pageUrl(openPageId!)}?thread=${threadOf(button).dataset.thread}`;
  const edit = () => {
    const composer = composerIn(`edit:${comment}`);
    composer.fill({ body: composer.field.value || body }).field.focus();
  };
  const remove = async () => {
    if (await confirmLoss("Delete this comment?", "It will be gone for good. Any replies stay.", "Delete")) await api("DELETE", `/api/comments/${comment}`).then(refresh);
  };
  openMenu(button, [
    own !== undefined && { label: "Edit", icon: "pencil", run: edit },
    { label: "Copy link", icon: "link", run: () => copy(link) },
    (own ?? deletable) !== undefined && { label: "Delete…", icon: "trash-2", danger: true, run: remove },
  ]);
}

register({
  "toggle-comments": toggle,
  "show-resolved": () => show(panel.dataset.showing === "open" ? "resolved" : "open"),
  "show-quote": (button) => [choose, scrollToQuote].forEach((step) => step(threadOf(button).dataset.thread!)),
  reply: (button) => composerIn(`reply:${threadOf(button).dataset.thread}`).field.focus(),
  resolve,
  "comment-menu": openCommentMenu,
});
commands.push(() => [{ label: "Comments", icon: "message-square", keywords: "discussion threads", run: toggle }]);

document.addEventListener("refreshed", paint);
document.addEventListener("comment-on-selection", startComment);
document.addEventListener("commented", ({ detail }: CustomEventInit) => showThread(detail));
document.addEventListener("keydown", (event) => {
  if (!writable || event.code !== "KeyM" || !event.altKey || !(event.ctrlKey || event.metaKey) || event.getModifierState("AltGraph")) return;
  event.preventDefault();
  startComment();
});
panel.addEventListener("keydown", (event) => event.key === "Escape" && !event.defaultPrevented && toggle());
one("#page")!.addEventListener("click", ({ clientX, clientY }) => {
  // On a phone the panel would cover the words that a writer has tapped to change.
  if (!getSelection()!.isCollapsed || (writable && panel.hidden && matchMedia("(max-width: 760px)").matches)) return;
  const id = threadAt(clientX, clientY);
  if (id) showThread(id);
  else choose();
});

paint();
if (writable && startComposers().length) show(one(".thread:has(.composer)")?.dataset.state ?? "open");
const linked = new URLSearchParams(location.search).get("thread");
if (linked && showThread(linked)) scrollToQuote(linked);
else if (linked) toast("That thread has been deleted");
