/** Who else is in the page, and where their carets are. */
import { Extension } from "@tiptap/core";
import { yCursorPlugin } from "@tiptap/y-tiptap";
import { Awareness } from "y-protocols/awareness";
import type { Doc } from "yjs";
import { h } from "../lib/dom";

export interface Presence {
  client: number;
  name?: string;
  cursor?: unknown;
  gone?: boolean;
}

// Each is dark enough for white text.
const COLOURS = ["#b4472f", "#2563a8", "#7b3fa6", "#1f7a55", "#9a5b00", "#b0306b", "#0f7080", "#5a6420"];

export class People {
  private awareness: Awareness;

  /** `moved` is called when the others should hear from this editor. */
  constructor(doc: Doc, private row: HTMLElement, private moved: () => void) {
    this.awareness = new Awareness(doc);
    this.awareness.on("update", (_: unknown, origin: unknown) => origin === "local" && moved());
    this.awareness.on("change", () => this.draw());
  }

  private get others() {
    return [...this.awareness.states].filter(([client]) => client !== this.awareness.clientID);
  }

  get alone(): boolean {
    return !this.others.length;
  }

  get own(): Presence {
    return { client: this.awareness.clientID, cursor: this.awareness.getLocalState()?.cursor ?? null };
  }

  hear({ client, name = "", cursor, gone }: Presence): void {
    const { awareness } = this;
    if (client === awareness.clientID) return;
    const isNew = !awareness.states.has(client);
    const color = COLOURS[[...name].reduce((sum, letter) => sum + letter.codePointAt(0)!, 0) % COLOURS.length];
    if (gone) awareness.states.delete(client);
    else awareness.states.set(client, { user: { name, color }, cursor: isCursor(cursor) ? cursor : null });
    awareness.meta.set(client, { clock: 0, lastUpdated: Date.now() });
    awareness.emit("change", [{ added: [], updated: [client], removed: [] }, "remote"]);
    if (isNew && !gone) this.moved();
  }

  forgetAll(): void {
    for (const [client] of this.others) this.hear({ client, gone: true });
  }

  private draw(): void {
    const users = [...new Map(this.others.map(([, { user }]) => [user.name, user])).values()];
    const [row, names] = [this.row, users.map(({ name }) => name).join(", ")];
    if (row.title === names) return;
    Object.assign(row, { title: names, hidden: !users.length, ariaLabel: `Also here: ${names}` });
    row.replaceChildren(...users.slice(0, 5).map(({ name, color }) => h("span", { style: `background: ${color}` }, [...name][0])));
  }

  carets() {
    const cursorBuilder = ({ name, color }: { name?: string; color?: string }) => h("span", { class: "caret", style: `--person: ${color}`, "data-name": name });
    return Extension.create({ name: "carets", addProseMirrorPlugins: () => [yCursorPlugin(this.awareness, { cursorBuilder })] });
  }
}

const isId = (id: any) => Number.isInteger(id?.client) && Number.isInteger(id?.clock) && id.clock >= 0;
const isPlace = (place: any) => isId(place?.item) || (!place?.item && (isId(place?.type) || (!place?.type && place?.tname === "content")));
const isCursor = (cursor: any) => isPlace(cursor?.anchor) && isPlace(cursor?.head);
