/** The boxes that comments are typed in. They outlive the redraws of their threads, and their text a reload. */
import { type ApiError, api } from "../lib/api";
import { h, one } from "../lib/dom";
import { refresh } from "../lib/screen";
import { Shelf } from "../lib/shelf";
import { attempt, toast } from "../lib/toast";
import type { Anchor } from "./anchors";
import { offerMentions } from "./mentioning";
import { paintPending } from "./painting";
import { isWritable, ownThing, redraw, shownThing } from "./panel";

interface Draft {
  /** "new:" and a thing's address, "reply:" and a thread's id, or "edit:" and a comment's. */
  slot: string;
  /** The thread that a reply or an edit is in. */
  thread?: string;
  body: string;
  anchor?: Anchor;
}

const KINDS: Record<string, { label: string; verb: string; method: string; url(id: string): string }> = {
  new: { label: "Add a comment", verb: "Comment", method: "POST", url: (thing) => `/api/threads?thing=${thing}` },
  reply: { label: "Write a reply", verb: "Reply", method: "POST", url: (id) => `/api/threads/${id}/comments` },
  edit: { label: "Edit the comment", verb: "Save", method: "PATCH", url: (id) => `/api/comments/${id}` },
};

const shelf = new Shelf<Draft>(`comment-${ownThing.split("/")[2]}`);
const composers = new Map<string, Composer>();

class Composer {
  readonly form: HTMLFormElement;
  readonly field: HTMLTextAreaElement;
  private quote = h("div", { class: "quote", dir: "auto", hidden: true });
  private anchor?: Anchor;

  constructor(private slot: string, readonly thread?: string) {
    const { label, verb } = KINDS[slot.split(":")[0]];
    const oninput = (event: InputEvent) => event.isComposing || this.keep();
    this.field = h("textarea", { class: "input", dir: "auto", rows: 2, maxlength: 10_000, "aria-label": label, placeholder: `${label}. @ mentions someone`, oninput, oncompositionend: () => this.keep() });
    const cancel = h("button", { type: "button", class: "button quiet", onclick: () => this.close() }, "Cancel");
    const buttons = h("div", { class: "actions end" }, cancel, h("button", { class: "button primary", title: "Ctrl+Enter" }, verb));
    const onsubmit = (event: Event) => (event.preventDefault(), attempt(() => this.send()));
    const onkeydown = (event: KeyboardEvent) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && !event.defaultPrevented && this.form.requestSubmit();
    this.form = h("form", { class: "composer", onsubmit, onkeydown }, this.quote, this.field, offerMentions(this.field), buttons);
  }

  fill({ body = this.field.value, anchor }: Partial<Draft>): this {
    this.field.value = body;
    this.anchor = anchor;
    this.quote.hidden = !anchor;
    this.quote.replaceChildren(h("span", {}, anchor?.quote));
    if (this.slot === `new:${ownThing}`) paintPending(anchor);
    this.keep();
    return this;
  }

  close(): void {
    this.fill({ body: "" });
    if (this.slot.startsWith("new:")) return;
    const thread = this.form.closest<HTMLElement>(".thread");
    composers.delete(this.slot);
    this.form.remove();
    thread?.focus({ preventScroll: true });
  }

  private keep(): void {
    const { slot, thread, anchor, field } = this;
    field.defaultValue = field.value; // A redraw waits for a field that differs from its default.
    if (field.value.trim()) shelf.put(slot, { slot, thread, body: field.value, anchor });
    else shelf.remove(slot);
  }

  private async send(): Promise<void> {
    const [kind, id] = this.slot.split(":");
    if (this.field.readOnly || !this.field.value.trim()) return;
    this.field.readOnly = true;
    try {
      const { thread } = await api(KINDS[kind].method, KINDS[kind].url(id), { body: this.field.value, ...this.anchor });
      this.close();
      await Promise.all([redraw(), refresh()]);
      document.dispatchEvent(new CustomEvent("commented", { detail: thread?.id ?? this.thread }));
    } finally {
      this.field.readOnly = false;
    }
  }
}

function placeFor(slot: string): HTMLElement | null {
  if (!slot.startsWith("new:")) return one(`#comments [data-slot="${slot}"]`);
  return slot === `new:${shownThing()}` && isWritable() ? one("#new-comment") : null;
}

export function composerIn(slot: string, thread?: string): Composer {
  if (!composers.has(slot)) composers.set(slot, new Composer(slot, thread));
  const composer = composers.get(slot)!;
  if (!composer.form.isConnected) placeFor(slot)?.replaceChildren(composer.form);
  return composer;
}

export const newComposer = () => composerIn(`new:${shownThing()}`);

let lastUsed: EventTarget | null = null;
for (const name of ["focusin", "pointerdown"]) document.addEventListener(name, ({ target }) => (lastUsed = target));

/** Puts each box back in its thread, if that is drawn. */
function reattach(): void {
  newComposer();
  for (const [slot, composer] of composers) {
    const { field, form } = composer;
    if (placeFor(slot)) {
      if (composerIn(slot).field === lastUsed && document.activeElement === document.body) field.focus({ preventScroll: true });
    } else if (slot.startsWith("new:")) form.remove();
    else if (field.value.trim()) void rescueIfDeleted(slot, composer);
    else composer.close();
  }
}

async function isDeleted(slot: string, threadId?: string): Promise<boolean> {
  const [kind, id] = slot.split(":");
  try {
    const { thread } = await api("GET", `/api/threads/${threadId ?? id}`);
    return kind === "edit" && !thread.comments.some((comment: { id: string }) => comment.id === id);
  } catch (error) {
    return (error as ApiError).status === 404;
  }
}

/** Text whose thread has gone moves to the box for a new one. */
async function rescueIfDeleted(slot: string, composer: Composer): Promise<void> {
  if (!(await isDeleted(slot, composer.thread)) || !composers.has(slot)) return;
  const fresh = newComposer();
  fresh.fill({ body: `${fresh.field.value}\n\n${composer.field.value}`.trim() });
  toast("That comment was deleted. What you were writing is at the top of the comments.");
  composer.close();
}

/** Returns what is unsent. */
export function startComposers(): Draft[] {
  const drafts = shelf.all();
  for (const draft of drafts) {
    if (draft.slot === "new") {
      // An earlier release kept it so.
      shelf.remove(draft.slot);
      draft.slot = `new:${ownThing}`;
    }
    composerIn(draft.slot, draft.thread).fill(draft);
  }
  reattach();
  document.addEventListener("threads-drawn", reattach);
  return drafts;
}
