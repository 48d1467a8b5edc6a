/** Keeps a Yjs document in step with the server: over a socket where there is one, and else over HTTP. */
import { fromBase64, toBase64 } from "lib0/buffer";
import * as Y from "yjs";
import { api, ApiError } from "../lib/api";
import { Autosave, KEEPALIVE_BYTES, showStatus } from "../lib/autosave";
import { randomId } from "../lib/dom";
import { allDrafts, type Draft, dropDraft, keepDraft, sendDraft, type Text } from "../pages/drafts";
import { People, type Presence } from "./presence";

export interface Host {
  read(): Text;
  refused(error: ApiError, draft: () => Draft): void;
}
interface Synced {
  epoch: string;
  update: string;
  after: number;
  revision: number;
}
interface Frame {
  update?: string | null;
  presence?: Presence | null;
  saved?: number | null;
  revision?: number;
}

const [TOGETHER_MS, ALONE_MS] = [20, 250];
const ANSWER_WITHIN_MS = 10_000;
const LONGEST_RETRY_MS = 30_000;

export class Link extends Autosave {
  readonly doc = new Y.Doc();
  readonly people: People;
  host?: Host;
  private editorId = randomId();
  private epoch = "";
  private baseRevision = 0;
  /** This editor's updates that are not in the page yet, by save number. */
  private unsaved: [number, Uint8Array][] = [];
  private posted = 0;
  private socket?: WebSocket;
  private postTimer = 0;
  private retryTimer = 0;
  private drops = 0;
  private heard = () => {};

  /** `whoIsHere` is where the others are shown. */
  constructor(public url: string, private schema: string, whoIsHere: HTMLElement) {
    super();
    this.people = new People(this.doc, whoIsHere, () => this.postSoon());
    this.doc.on("update", (update: Uint8Array, origin: unknown) => {
      if (origin === this) return;
      this.changed();
      this.unsaved.push([this.typed, update]);
      this.postSoon();
    });
    document.addEventListener("draft-rescued", () => (this.closed = true));
    addEventListener("offline", () => this.drop());
    addEventListener("online", () => (clearTimeout(this.retryTimer), (this.retryTimer = 0), this.pull()));
  }

  private get isLive(): boolean {
    return this.socket?.readyState === WebSocket.OPEN;
  }

  /** Sends what earlier tabs left unsent, and fetches the document. */
  async start(): Promise<void> {
    for (const draft of allDrafts().filter(({ url }) => url === this.url)) {
      await sendDraft(draft).catch((error) => (error.worthRetrying ? Promise.reject(error) : undefined));
    }
    this.take(await api("POST", `${this.url}/sync`, { schema: this.schema }));
    this.report();
  }

  /** Its editor has left the screen. What is unsent stays on this device, for `pages/recovery.ts`. */
  protected close(): void {
    this.keep();
    this.closed = true;
    showStatus("saved", "Saved", this.source);
    this.drop();
    this.doc.destroy();
  }

  /** With a socket there is no need. */
  pull(revision = Infinity): Promise<void> {
    return this.enqueue(async () => {
      if (this.epoch && !this.isLive && !this.dirty && !this.closed && revision > this.baseRevision) await this.sync().catch(() => this.retryLater());
    });
  }

  protected async deliver(): Promise<void> {
    const wanted = this.typed;
    if (this.isLive) {
      this.post(true);
      await new Promise<void>((resolve) => {
        const timer = setTimeout(() => this.drop(), ANSWER_WITHIN_MS);
        this.heard = () => void ((this.confirmed >= wanted || !this.isLive) && (clearTimeout(timer), (this.heard = () => {}), resolve()));
      });
    }
    if (this.confirmed >= wanted) return;
    await this.sync().catch((error) => {
      if (error instanceof ApiError && !error.worthRetrying) this.host!.refused(error, () => this.draft());
      throw error;
    });
  }

  private async sync(): Promise<void> {
    const draft = this.dirty && this.draft();
    const { url: _, abandoned: __, ...body } = draft || ({} as Partial<Draft>);
    const reply = await api<Synced>("POST", `${this.url}/sync`, { ...body, epoch: this.epoch, stateVector: toBase64(Y.encodeStateVector(this.doc)) });
    if (draft) this.confirm(draft.saveNumber);
    if (reply.epoch === this.epoch) this.take(reply);
    // The server has merged this text into a new document, which needs a new editor.
    else if (!this.dirty) location.reload();
  }

  private take({ epoch, update, after, revision }: Synced): void {
    [this.epoch, this.baseRevision] = [epoch, revision];
    Y.applyUpdate(this.doc, fromBase64(update), this);
    if (!this.socket && !this.retryTimer && !this.closed) this.connect(after);
  }

  private connect(after: number): void {
    const socket = (this.socket = new WebSocket(`${location.origin.replace("http", "ws")}${this.url}/socket?epoch=${this.epoch}&after=${after}`));
    this.posted = 0;
    socket.onopen = () => this.post();
    socket.onmessage = ({ data }) => {
      this.drops = 0;
      this.receive(JSON.parse(data));
    };
    socket.onclose = () => this.drop();
  }

  private drop(): void {
    if (!this.socket) return;
    Object.assign(this.socket, { onclose: null, onmessage: null }).close();
    this.socket = undefined;
    this.people.forgetAll();
    this.heard();
    this.retryLater();
  }

  private retryLater(): void {
    this.retryTimer ||= setTimeout(() => ((this.retryTimer = 0), this.dirty ? this.flush() : this.pull()), Math.min(250 * 2 ** this.drops++, LONGEST_RETRY_MS));
  }

  private receive(frames: Frame[]): void {
    // One transaction, so that the editor is redrawn once.
    Y.transact(this.doc, () => frames.forEach(({ update }) => update && Y.applyUpdate(this.doc, fromBase64(update))), this, false);
    for (const { presence, saved, revision } of frames) {
      if (presence) this.people.hear(presence);
      if (revision) this.baseRevision = revision;
      if (saved) this.confirm(saved);
    }
  }

  private confirm(number: number): void {
    this.confirmed = Math.max(this.confirmed, number);
    this.unsaved = this.unsaved.filter(([each]) => each > number);
    dropDraft({ editorId: this.editorId, saveNumber: number });
    this.report();
    this.heard();
  }

  private postSoon(): void {
    this.postTimer ||= setTimeout(() => this.post(), this.people.alone ? ALONE_MS : TOGETHER_MS);
  }

  private post(flush = false): void {
    clearTimeout(this.postTimer);
    this.postTimer = 0;
    if (!this.isLive) return;
    const update = this.updateAfter(this.posted);
    this.socket!.send(JSON.stringify({ update, number: (this.posted = this.typed), presence: this.people.own, flush }));
  }

  private updateAfter(number: number): string | undefined {
    const updates = this.unsaved.filter(([each]) => each > number).map(([, update]) => update);
    return updates.length ? toBase64(Y.mergeUpdates(updates)) : undefined;
  }

  private draft(): Draft {
    const { url, editorId, typed: saveNumber, baseRevision, epoch } = this;
    return { ...this.host!.read(), url, editorId, saveNumber, baseRevision, epoch, update: this.updateAfter(0), abandoned: false };
  }

  protected keepLocally(): boolean {
    return keepDraft(this.draft());
  }

  protected leave(): void {
    const draft = this.draft();
    keepDraft(draft);
    if (this.isLive) this.post(true);
    else if (new Blob([JSON.stringify(draft)]).size < KEEPALIVE_BYTES) sendDraft(draft, { keepalive: true }).catch(() => {});
  }
}
