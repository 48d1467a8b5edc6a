/** When an editor saves, and what it says about it. docs/saving.md has the protocols that build on this. */
import { ApiError } from "./api";
import { all } from "./dom";
import { savesWith } from "./screen";
import { isAllStored } from "./unsent";

const DRAFT_AFTER_MS = 150;
const SEND_AFTER_MS = 600;
const SEND_WITHIN_MS = 1500;
const LONGEST_RETRY_MS = 10_000;
export const KEEPALIVE_BYTES = 60_000;

export abstract class Autosave {
  /** Counts edits, and numbers the saves. */
  protected typed = 0;
  protected confirmed = 0;
  protected closed = false;
  /** One that saves something beside the screen's own text has a source of its own. */
  protected source?: object;
  private kept = true;
  private failure: ApiError | null = null;
  private failures = 0;
  private waitingSince = 0;
  private draftTimer = 0;
  private sendTimer = 0;
  private queue: Promise<void> = Promise.resolve();

  /** Puts the unsent text in local storage. False if there is no room. */
  protected abstract keepLocally(): boolean;
  /** Sends the text and moves `confirmed` on, or throws. */
  protected abstract deliver(): Promise<void>;
  /** Shows what others have saved. */
  abstract pull(): Promise<void>;
  /** The tab is closing with text unsent. */
  protected abstract leave(): void;

  /** Whether its screen has typed text that waits for the writer, and not for the server. */
  protected hasUnsent(): boolean {
    return false;
  }

  constructor() {
    savesWith(() => this.flush());
    addEventListener("online", () => this.flush());
    addEventListener("pagehide", () => this.dirty && (this.leave(), (this.closed = true)));
    addEventListener("beforeunload", (event) => this.dirty && !this.keep() && event.preventDefault());
    document.addEventListener("visibilitychange", () => (document.hidden ? this.keep() : this.pull()));
    document.addEventListener("keydown", (event) => {
      if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      void this.flush();
    });
  }

  get dirty(): boolean {
    return this.typed > this.confirmed && !this.closed;
  }

  changed(): void {
    this.typed += 1;
    this.waitingSince ||= Date.now();
    this.draftTimer ||= setTimeout(() => this.keep(), DRAFT_AFTER_MS);
    const willRetry = this.failure?.worthRetrying;
    if (!willRetry) this.sendIn(Math.min(SEND_AFTER_MS, this.waitingSince + SEND_WITHIN_MS - Date.now()));
    this.report();
  }

  /** Sends what is unsent. Requests go one at a time. */
  flush(): Promise<void> {
    return this.enqueue(() => this.send());
  }

  /** Resolves when the requests that are on their way have been answered. */
  settled(): Promise<void> {
    return this.enqueue(async () => {});
  }

  protected enqueue(work: () => Promise<void>): Promise<void> {
    return (this.queue = this.queue.then(work, work));
  }

  protected keep(): boolean {
    clearTimeout(this.draftTimer);
    this.draftTimer = 0;
    if (this.dirty) this.kept = this.keepLocally();
    this.report();
    return this.kept;
  }

  private sendIn(milliseconds: number): void {
    clearTimeout(this.sendTimer);
    this.sendTimer = setTimeout(() => this.flush(), milliseconds);
  }

  private async send(): Promise<void> {
    if (!this.dirty) return;
    this.keep();
    this.waitingSince = 0;
    try {
      await this.deliver();
      [this.failure, this.failures] = [null, 0];
      if (this.dirty) this.sendIn(SEND_AFTER_MS);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.failure = error;
      this.sendIn(Math.min(500 * 2 ** this.failures++, LONGEST_RETRY_MS));
    }
    this.report();
  }

  protected report(): void {
    if (this.closed) return;
    const show = (state: string, words: string) => showStatus(state, words, this.source);
    if (!this.dirty && !this.hasUnsent()) return show("saved", "Saved");
    if (!this.dirty) return isAllStored() ? show("kept", "Not saved, kept on this device") : show("at-risk", "Not saved. Keep this tab open");
    if (!this.failure) return show("saving", "Saving…");
    const cause = { 0: "Offline", 401: "Logged out" }[this.failure.status] ?? "Not saved";
    if (this.kept) show("kept", `${cause}, kept on this device`);
    else show("at-risk", `${cause}. Keep this tab open`);
  }
}

const WORST_FIRST = ["at-risk", "kept", "saving", "saved"];
const statuses = new Map<object | undefined, { state: string; words: string }>();

/** Of all that save on this screen, it shows the one that is furthest from saved. */
export function showStatus(state: string, words: string, source?: object): void {
  statuses.set(source, { state, words });
  const [worst] = [...statuses.values()].sort((a, b) => WORST_FIRST.indexOf(a.state) - WORST_FIRST.indexOf(b.state));
  if (source && state === "saved") statuses.delete(source);
  for (const status of all("#save-status, .row-panel .save-status")) {
    status.dataset.state = worst.state;
    if (status.textContent !== worst.words) status.textContent = worst.words;
  }
}
