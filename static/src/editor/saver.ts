/** Autosave. docs/saving.md has the protocol. */
import { api, ApiError } from "../lib/api";
import { randomId } from "../lib/dom";
import { allDrafts, type Draft, keepDraft, sendDraft, type Stored, type Text } from "../pages/drafts";

export type State = "saved" | "saving" | "kept" | "at-risk";

export interface Host {
  read(): Text;
  /** Puts the server's text on screen. False if that would break into a character being composed. */
  show(text: Text): boolean;
  status(state: State, words: string): void;
  refused(error: ApiError, draft: () => Draft): void;
}

const DRAFT_AFTER_MS = 150;
const SEND_AFTER_MS = 600;
const SEND_WITHIN_MS = 3000;
const LONGEST_RETRY_MS = 10_000;
const KEEPALIVE_BYTES = 60_000;

export class Saver {
  private editorId = randomId();
  /** Counts edits, and numbers the saves. */
  private typed = 0;
  private confirmed = 0;
  private kept = true;
  private failure: ApiError | null = null;
  private failures = 0;
  private waitingSince = 0;
  private draftTimer = 0;
  private sendTimer = 0;
  private queue: Promise<void> = Promise.resolve();
  private closed = false;

  constructor(private url: string, private baseRevision: number, private host: Host) {
    addEventListener("online", () => this.flush());
    addEventListener("pagehide", () => this.leave());
    addEventListener("beforeunload", (event) => this.dirty && !this.keep() && event.preventDefault());
    document.addEventListener("visibilitychange", () => (document.hidden ? this.keep() : this.pull()));
    document.addEventListener("draft-rescued", () => (this.closed = true));
    this.resume();
  }

  private get dirty(): boolean {
    return this.typed > this.confirmed && !this.closed;
  }

  changed(): void {
    this.typed += 1;
    this.waitingSince ||= Date.now();
    this.draftTimer ||= setTimeout(() => this.keep(), DRAFT_AFTER_MS);
    if (!this.failure) this.sendIn(Math.min(SEND_AFTER_MS, this.waitingSince + SEND_WITHIN_MS - Date.now()));
    this.report();
  }

  /** Sends what is unsent. Requests go one at a time. */
  flush(): Promise<void> {
    return this.enqueue(() => this.send());
  }

  /** Shows what others have saved. With text unsent there is no need: its reply will bring theirs. */
  pull(revision = Infinity): Promise<void> {
    return this.enqueue(async () => {
      if (this.dirty || revision <= this.baseRevision) return;
      const reply = await api("GET", this.url).catch(() => null);
      if (reply && !this.dirty && reply.page.revision !== this.baseRevision) this.adopt(reply.page);
    });
  }

  private enqueue(work: () => Promise<void>): Promise<void> {
    return (this.queue = this.queue.then(work, work));
  }

  private resume(): void {
    const drafts = allDrafts().filter(({ url }) => url === this.url);
    const own = drafts.find((draft) => draft.abandoned);
    if (own) {
      ({ editorId: this.editorId, saveNumber: this.typed, baseRevision: this.baseRevision } = own);
      this.host.show(own);
      void this.flush();
    }
    // These belong to a tab that crashed, or to one that is still open.
    const others = drafts.filter((draft) => draft !== own);
    if (others.length) void Promise.allSettled(others.map((draft) => sendDraft(draft))).then(() => this.pull());
    this.report();
  }

  private draft(abandoned = false): Draft {
    const { url, editorId, typed: saveNumber, baseRevision } = this;
    return { ...this.host.read(), url, editorId, saveNumber, baseRevision, abandoned };
  }

  private keep(draft?: Draft): boolean {
    clearTimeout(this.draftTimer);
    this.draftTimer = 0;
    if (this.dirty) this.kept = keepDraft(draft ?? this.draft());
    this.report();
    return this.kept;
  }

  private sendIn(milliseconds: number): void {
    clearTimeout(this.sendTimer);
    this.sendTimer = setTimeout(() => this.flush(), milliseconds);
  }

  private async send(): Promise<void> {
    if (!this.dirty) return;
    const draft = this.draft();
    this.keep(draft);
    this.waitingSince = 0;
    try {
      const { page, merged } = await sendDraft(draft);
      [this.confirmed, this.failure, this.failures] = [draft.saveNumber, null, 0];
      if (!merged) this.baseRevision = page.revision;
      else if (!this.dirty) this.adopt(page);
      if (this.dirty) this.sendIn(SEND_AFTER_MS);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.failure = error;
      if (!error.worthRetrying) this.host.refused(error, () => this.draft());
      this.sendIn(Math.min(500 * 2 ** this.failures++, LONGEST_RETRY_MS));
    }
    this.report();
  }

  private adopt(page: Stored): void {
    if (this.host.show(page)) this.baseRevision = page.revision;
    else setTimeout(() => this.pull(), 500);
  }

  private leave(): void {
    if (!this.dirty) return;
    const draft = this.draft(true);
    keepDraft(draft);
    this.closed = true;
    if (new Blob([JSON.stringify(draft)]).size < KEEPALIVE_BYTES) sendDraft(draft, { keepalive: true }).catch(() => {});
  }

  private report(): void {
    if (this.closed) return;
    if (!this.dirty) return this.host.status("saved", "Saved");
    if (!this.failure) return this.host.status("saving", "Saving…");
    const cause = { 0: "Offline", 401: "Logged out" }[this.failure.status] ?? "Not saved";
    if (this.kept) this.host.status("kept", `${cause}, kept on this device`);
    else this.host.status("at-risk", `${cause}. Keep this tab open`);
  }
}
