/** Who changed which of a row's cells, from what, with a way back. */
import { ApiError, api } from "../lib/api";
import { h } from "../lib/dom";
import { attempt, toast } from "../lib/toast";
import type { ListModel } from "./model";
import { habits } from "./types";

interface Change {
  id: string;
  label: string;
  beforeText: string;
  afterText: string;
  by: { name: string } | null;
  at: string;
  restorable: boolean;
}
interface Changes {
  changes: Change[];
  nextCursor: string | null;
}

const shownAs = (tag: "del" | "ins", text: string) =>
  text ? h(tag, { dir: "auto" }, text) : h("span", { class: "muted" }, "Empty");

export class RowHistory {
  readonly element = h("div", { class: "row-history", tabindex: -1, hidden: true });
  private url: string;
  /** How often older changes have been asked for. */
  private batches = 0;
  private drawn = "";
  private turn = 0;

  constructor(
    private model: ListModel,
    rowId: string,
  ) {
    this.url = `${model.url}/data/${rowId}/history`;
  }

  setShown(isShown: boolean): void {
    this.element.hidden = !isShown;
    this.outdated();
  }

  outdated(): void {
    if (!this.element.hidden) void this.load();
  }

  private query(more: Record<string, string> = {}): string {
    return `${this.url}?${new URLSearchParams({ timeZone: habits.timeZone, ...more })}`;
  }

  private async fetch(): Promise<Changes> {
    const found = await api<Changes>("GET", this.query());
    for (let batch = 0; batch < this.batches && found.nextCursor; batch++) {
      const older = await api<Changes>("GET", this.query({ cursor: found.nextCursor }));
      found.changes.push(...older.changes);
      found.nextCursor = older.nextCursor;
    }
    return found;
  }

  private async load(): Promise<void> {
    const turn = ++this.turn;
    const found = await this.fetch().catch((error) =>
      error instanceof ApiError ? error : Promise.reject(error),
    );
    if (turn !== this.turn || JSON.stringify(found) === this.drawn) return;
    this.drawn = JSON.stringify(found);
    const hadFocus = this.element.contains(document.activeElement);
    this.element.replaceChildren(...(found instanceof ApiError ? this.problem(found) : this.listed(found)));
    if (hadFocus) this.element.focus({ preventScroll: true });
  }

  private problem({ message }: ApiError): HTMLElement[] {
    const again = h("button", { class: "button", onclick: () => this.load() }, "Try again");
    return [h("p", { class: "muted" }, `${message}.`), again];
  }

  private listed({ changes, nextCursor }: Changes): HTMLElement[] {
    if (!changes.length)
      return [
        h(
          "p",
          { class: "muted" },
          "No cell has been changed yet. Each change will be listed here, with a way back.",
        ),
      ];
    const showOlder = () => {
      this.batches += 1;
      return this.load();
    };
    const older = h("button", { class: "button quiet", onclick: showOlder }, "Show older changes");
    return [h("ol", {}, ...changes.map((change) => this.entry(change))), ...(nextCursor ? [older] : [])];
  }

  private entry(change: Change): HTMLElement {
    const { label, by, at, beforeText, afterText } = change;
    const when = new Date(at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const restore = {
      class: "button quiet",
      "aria-label": `Restore ${label} to ${beforeText.slice(0, 80) || "empty"}`,
      onclick: () => attempt(() => this.restore(change)),
    };
    return h(
      "li",
      {},
      h(
        "p",
        {},
        h("strong", {}, by?.name ?? "Someone"),
        " changed ",
        h("strong", {}, label),
        " ",
        h("time", { datetime: at }, when),
      ),
      this.model.mayEdit && change.restorable && h("button", restore, "Restore"),
      h(
        "p",
        { class: "row-change" },
        shownAs("del", beforeText),
        h("span", { class: "muted" }, " to "),
        shownAs("ins", afterText),
      ),
    );
  }

  private async restore({ id, label }: Change): Promise<void> {
    await this.model.edits.flush();
    await api("POST", `${this.url}/${id}/restore`);
    await this.model.edits.pull();
    toast(`“${label}” is restored. What it replaced is in the history.`);
  }
}
