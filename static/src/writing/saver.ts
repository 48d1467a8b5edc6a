/** Saves a document. The browser merges; docs/saving.md has the protocol. */
import { api, ApiError } from "../lib/api";
import { Autosave, KEEPALIVE_BYTES } from "../lib/autosave";
import { randomId } from "../lib/dom";
import { toast } from "../lib/toast";
import { type Draft, drafts, fingerprint, offerDownload, sendText, type Stored } from "../projects/drafts";
import { chooseBetween } from "./choosing";
import { isSettled, merge } from "./merge";

interface Host {
  name(): string;
  read(): string;
  show(text: string): void;
  /** Why the text cannot be saved as it stands. */
  problem(): string | undefined;
  stored(stored: Stored): void;
}

const MOST_UNANSWERED = 50;

export class DocumentSaver extends Autosave {
  private editorId = randomId();
  private unanswered: string[] = [];
  private question: HTMLElement | undefined;
  /** The project's clock at this editor's latest save. */
  lastSave = 0;

  constructor(private url: string, private base: Stored, private host: Host) {
    super();
    void this.resume();
    this.report();
  }

  /** Takes over the drafts that other tabs left, one after another. */
  private async resume(): Promise<void> {
    for (const draft of drafts.all().filter(({ url }) => url === this.url)) {
      if (this.dirty) return;
      ({ base: this.base, unanswered: this.unanswered } = draft);
      this.host.show(draft.content);
      this.typed += 1;
      if (this.keep()) drafts.remove(draft.editorId);
      await this.flush();
    }
  }

  pull(): Promise<void> {
    return this.enqueue(async () => {
      const latest = this.dirty ? null : await api<Stored>("GET", this.url).catch(() => null);
      if (latest && !this.dirty) this.adopt(latest, latest.content);
    });
  }

  private adopt(stored: Stored, text: string): void {
    [this.base, this.unanswered] = [{ content: stored.content, revision: stored.revision }, []];
    this.host.show(text);
    this.host.stored(stored);
    this.keep();
  }

  private draft = (): Draft => {
    const { editorId, url, base, unanswered, host } = this;
    return { editorId, url, base, unanswered, screen: location.href, name: host.name(), content: host.read() };
  };

  protected keepLocally(): boolean {
    return drafts.put(this.editorId, this.draft());
  }

  protected async deliver(): Promise<void> {
    const [content, typed, problem] = [this.host.read(), this.typed, this.host.problem()];
    if (problem) throw new ApiError(400, problem);
    this.expect(content);
    try {
      const stored = await sendText(this.url, content, this.base);
      [this.confirmed, this.lastSave] = [typed, stored.revision];
      this.adopt(stored, this.dirty ? this.host.read() : stored.content);
      if (!this.dirty) drafts.remove(this.editorId);
    } catch (error) {
      if (!(error instanceof ApiError) || error.worthRetrying) throw error;
      if (error.status === 412 && this.reconcile(await api("GET", this.url))) return this.deliver();
      if (error.status !== 412 && error.status !== 401) offerDownload(this.draft, error.message);
      throw error;
    }
  }

  private expect(content: string): void {
    this.unanswered = [...new Set([...this.unanswered, fingerprint(content)])].slice(-MOST_UNANSWERED);
    this.keep();
  }

  /** Whether the newer text could be merged without asking. */
  private reconcile(latest: Stored): boolean {
    const ours = this.unanswered.includes(fingerprint(latest.content));
    const pieces = merge(ours ? latest.content : this.base.content, this.host.read(), latest.content);
    if (isSettled(pieces)) {
      this.question?.remove();
      this.adopt(latest, pieces.join(""));
    } else if (!this.question?.isConnected) {
      // Not a dialog at once, which would take the keys from someone who is typing.
      this.question = toast("Someone else changed the same passage.", { "Choose what to keep": () => this.choose() }, { stays: true });
    }
    return isSettled(pieces);
  }

  private async choose(): Promise<void> {
    await this.enqueue(async () => {
      const latest = await api<Stored>("GET", this.url);
      const pieces = merge(this.base.content, this.host.read(), latest.content);
      const text = isSettled(pieces) ? pieces.join("") : await chooseBetween(pieces);
      if (text !== null) this.adopt(latest, text);
    });
    await this.flush();
  }

  protected leave(): void {
    const content = this.host.read();
    this.expect(content);
    if (new Blob([JSON.stringify(content)]).size < KEEPALIVE_BYTES) sendText(this.url, content, this.base, { keepalive: true }).catch(() => {});
  }
}
