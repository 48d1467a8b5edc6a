/** One folder's listing: its order, its selection, and moving about in it. */
import { api, ApiError } from "../lib/api";
import { all, h, icon, one, randomId } from "../lib/dom";
import { counted, fileSize } from "../lib/numbers";
import { Windowed } from "../lib/windowed";
import { type Entry, iconOf, isFolder, isShared, isWritable, labelOf, nameOf, screenUrl, sharerOf } from "./model";

type SortKey = "name" | "size" | "modified";

const ROW_HEIGHT = 36;
const TYPING_MS = 800;
const dates = new Intl.DateTimeFormat([], { dateStyle: "medium", timeStyle: "short" });

export const view: { sort: SortKey; descending: boolean; hidden: boolean } = {
  sort: "name",
  descending: false,
  hidden: false,
  ...JSON.parse(localStorage.getItem("file-view") ?? "{}"),
};

export function changeView(change: Partial<typeof view>): void {
  localStorage.setItem("file-view", JSON.stringify(Object.assign(view, change)));
}

function sharedMark({ path }: Entry): HTMLElement | false {
  const sharer = path.includes("/") ? "" : sharerOf(path);
  return isShared(path) && h("small", { class: "shared-mark" }, icon("users"), h("span", {}, sharer || "Shared"));
}

export class Pane {
  readonly element = one<HTMLTemplateElement>("#pane")!.content.firstElementChild!.cloneNode(true) as HTMLElement;
  readonly list = one(".listing", this.element)!;
  path = "";
  entries: Entry[] = [];
  /** As the server sent them, which is by name. */
  private byName: Entry[] = [];
  private selected = new Set<string>();
  private cursor = -1;
  private anchor = 0;
  private turn = 0;
  /** What to select once it is listed. It outlasts a reading that a later one overtakes. */
  private awaited?: string;
  private typed = { text: "", at: 0 };
  private id = randomId();
  private window = new Windowed(this.list, this.list.firstElementChild as HTMLElement, ROW_HEIGHT, (index) => this.row(index));

  constructor(label: string) {
    this.element.ariaLabel = label;
    one("nav", this.element)!.ariaLabel = `${label}: path`;
    this.list.addEventListener("keydown", (event) => this.key(event) && event.preventDefault());
  }

  get selection(): Entry[] {
    return this.selected.size ? this.entries.filter((entry) => this.selected.has(entry.path)) : [];
  }

  indexAt = (target: EventTarget | null) => Number((target as Element).closest<HTMLElement>("[data-index]")?.dataset.index ?? -1);

  /** Opens a folder, or reads this one again. `pointAt` is the path of an entry to select. */
  async load(path = this.path, pointAt?: string): Promise<void> {
    const [turn, moved] = [++this.turn, path !== this.path];
    this.path = path;
    if (moved || pointAt) this.awaited = pointAt;
    if (moved) [this.byName, this.selected, this.list.scrollTop] = [[], new Set(), 0];
    this.drawHeader();
    if (moved) this.arrange();
    this.element.ariaBusy = "true";
    let [entries, problem]: [Entry[], string] = [[], ""];
    try {
      const reply = await api("GET", `/api/browse?${new URLSearchParams({ path, show_hidden: String(view.hidden) })}`);
      entries = reply.directories.concat(reply.files);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      problem = error.message;
    }
    if (turn !== this.turn) return;
    [this.element.ariaBusy, this.byName] = [null, entries];
    this.arrange();
    this.drawEmpty(problem);
    const index = this.entries.findIndex((entry) => entry.path === this.awaited);
    this.awaited = undefined;
    if (index >= 0) this.point(index);
  }

  arrange(): void {
    const [key, sign, current] = [view.sort, view.descending ? -1 : 1, this.entries[this.cursor]?.path];
    const order = (a: Entry, b: Entry) => (key === "name" || a[key] === b[key] ? 0 : a[key]! < b[key]! ? -sign : sign);
    const sorted = key === "name" && view.descending ? [...this.byName].reverse() : [...this.byName].sort(order);
    this.entries = [...sorted.filter(isFolder), ...sorted.filter((entry) => !isFolder(entry))];
    this.cursor = this.entries.findIndex((entry) => entry.path === current);
    for (const button of all("[data-sort]", this.element)) {
      button.ariaPressed = String(button.dataset.sort === key);
      button.classList.toggle("descending", view.descending);
    }
    this.window.reset(this.entries.length);
    this.mark();
  }

  /** As a click with those keys held would. */
  point(index: number, { shiftKey = false, ctrlKey = false, metaKey = false } = {}): void {
    const entry = this.entries[index];
    if (!ctrlKey && !metaKey) this.selected.clear();
    if (entry && shiftKey) {
      for (const each of this.entries.slice(Math.min(index, this.anchor), Math.max(index, this.anchor) + 1)) this.selected.add(each.path);
    } else if (entry) {
      if (!this.selected.delete(entry.path)) this.selected.add(entry.path);
      this.anchor = index;
    }
    this.moveCursor(index);
  }

  /** For a drag or a right click, which act on the selection if they start inside it. */
  include(index: number): void {
    if (!this.selected.has(this.entries[index]?.path)) this.point(index);
  }

  selectAll(): void {
    this.selected = new Set(this.entries.map((entry) => entry.path));
    this.mark();
  }

  cursorRow = () => (this.cursor >= 0 && this.window.reveal(this.cursor)) || undefined;

  private moveCursor(index: number): void {
    this.cursor = index;
    this.cursorRow();
    this.mark();
  }

  private key(event: KeyboardEvent): boolean {
    const [{ cursor, entries }, page, control] = [this, this.window.pageRows, event.ctrlKey || event.metaKey];
    const to = { ArrowDown: cursor + 1, ArrowUp: cursor - 1, PageDown: cursor + page, PageUp: cursor - page, Home: 0, End: Infinity }[event.key];
    if (event.altKey || !entries.length) return false;
    if (to !== undefined) {
      const index = Math.min(Math.max(to, 0), entries.length - 1);
      control && !event.shiftKey ? this.moveCursor(index) : this.point(index, event);
    } else if (event.key === " ") this.point(cursor, { ctrlKey: true });
    else if (event.key === "Escape") this.point(-1);
    else if (control && event.key === "a") this.selectAll();
    else if (!control && event.key.length === 1 && event.key !== "?") this.seek(event);
    else return false;
    return true;
  }

  private seek({ key, timeStamp: at }: KeyboardEvent): void {
    this.typed = { text: (at - this.typed.at < TYPING_MS ? this.typed.text : "") + key.toLowerCase(), at };
    const index = this.entries.findIndex((entry) => entry.name.toLowerCase().startsWith(this.typed.text));
    if (index >= 0) this.point(index);
  }

  private row(index: number): HTMLElement {
    const entry = this.entries[index];
    const place = { "data-index": index, "data-folder": isFolder(entry) && entry.path, "aria-posinset": index + 1, "aria-setsize": this.entries.length };
    return h(
      "div",
      { class: "file-row", role: "option", id: `${this.id}-${index}`, draggable: "true", "aria-selected": String(this.selected.has(entry.path)), ...place },
      h("span", {}, h("span", { class: "glyph" }, iconOf(entry)), h("span", { class: "label", title: nameOf(entry) }, nameOf(entry)), sharedMark(entry)),
      h("small", {}, !isFolder(entry) && fileSize(entry.size!)),
      h("small", {}, dates.format(new Date(entry.modified))),
    );
  }

  private mark(): void {
    this.list.removeAttribute("aria-activedescendant");
    for (const [index, row] of this.window.drawn()) {
      row.ariaSelected = String(this.selected.has(this.entries[index].path));
      if (row.classList.toggle("cursor", index === this.cursor)) this.list.setAttribute("aria-activedescendant", row.id);
    }
    const { selection } = this;
    const size = selection.reduce((sum, entry) => sum + (entry.size ?? 0), 0);
    const facts = [counted(this.entries.length, "item"), selection.length && `${selection.length.toLocaleString("en")} selected`, size && fileSize(size), sharerOf(this.path), this.path && !isWritable(this.path) && "read-only"];
    one("footer", this.element)!.textContent = facts.filter(Boolean).join(" · ");
  }

  private drawHeader(): void {
    const names = this.path ? this.path.split("/") : [];
    const crumbs = ["All", ...labelOf(this.path).split("/").filter(Boolean)].map((name, depth) => {
      const [path, label] = [names.slice(0, depth).join("/"), h("span", { class: "label" }, name)];
      return depth < names.length ? h("a", { href: screenUrl(path), "data-folder": path }, label) : h("strong", {}, label);
    });
    one("nav", this.element)!.replaceChildren(...crumbs);
    for (const button of all('[data-does="upload"], [data-does="mkdir"]', this.element)) button.hidden = !isWritable(this.path);
    this.list.ariaLabel = labelOf(this.path) || "Roots";
    this.element.dataset.folder = this.path;
  }

  private drawEmpty(problem: string): void {
    const empty = one(".empty", this.element)!;
    empty.hidden = this.entries.length > 0;
    one("h2", empty)!.textContent = problem ? "This folder cannot be opened" : "Nothing here yet";
    one("p", empty)!.textContent = problem || (isWritable(this.path) ? "Drop files or folders here, or choose Upload." : "");
  }
}
