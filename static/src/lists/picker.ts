/** A field that holds people or related rows, and finds more as you type. */
import { ApiError } from "../lib/api";
import { h, icon } from "../lib/dom";
import { float } from "../lib/floating";
import type { Item } from "../lib/menu";
import { Options } from "../lib/options";
import { attempt, toast } from "../lib/toast";
import { openShare } from "../sharing/dialog";
import { type Candidate, type Candidates, candidatesFor } from "./candidates";
import { referenceChip } from "./cells";
import { isId, known } from "./references";
import { type Column, valueType } from "./types";
import type { List } from "./views";

const ME: Candidate = { id: "me", name: "Me", hint: "Whoever is looking" };
const PAUSE = 120;
const SHARE = "Share the list";

export interface PickerSettings {
  list: List;
  column: Column;
  ids: string[];
  /** The default is the column's. */
  label?: string;
  /** For a filter: `me` is offered among people, and no row is made. */
  forFilter?: boolean;
  /** A new choice replaces the one before. */
  single?: boolean;
  onChange?(ids: string[]): void;
  /** Called before a dialog takes the focus. */
  onLeave?(): void;
}

export class Picker {
  readonly input = h("input", {
    role: "combobox",
    "aria-expanded": "false",
    "aria-autocomplete": "list",
    autocomplete: "off",
  });
  private chosen = h("span", { class: "picked" });
  readonly element = h("div", { class: "picker" }, this.chosen, this.input);
  private options = new Options(this.input, (item) => this.choose(async () => item));
  private note = h("p", { class: "picker-note", role: "status" });
  private panel = h("div", { class: "floating", popover: "manual" }, this.options.element, this.note);
  private stopFloating?: () => void;
  private source?: Candidates;
  private ids: string[] = [];
  /** What was typed when the choices that are shown were found. */
  private shownFor?: string;
  /** Choices are carried out in the order in which they were made. */
  private choosing: Promise<void> = Promise.resolve();
  private turn = 0;
  private isSteered = false;

  constructor(private settings: PickerSettings) {
    const { input, element } = this;
    input.ariaLabel = settings.label ?? settings.column.label;
    input.setAttribute("aria-controls", this.options.element.id);
    input.addEventListener("input", () => this.open(PAUSE));
    input.addEventListener("keydown", (event) => this.press(event));
    input.addEventListener("blur", () => document.hasFocus() && this.close());
    element.addEventListener("mousedown", (event) => {
      const target = event.target as Element;
      if (target !== input) event.preventDefault();
      if (target.closest("a, button, .floating")) return;
      input.focus();
      if (!this.isOpen) this.open();
    });
    element.append(this.panel);
    this.set(settings.ids);
  }

  get isOpen(): boolean {
    return Boolean(this.stopFloating);
  }

  /** Whether Enter would choose something. Until a name is typed or an arrow is pressed, it means "done". */
  get isAimed(): boolean {
    return this.isSteered || this.input.value.trim() !== "";
  }

  read(): string[] {
    return [...this.ids];
  }

  /** Tells no listener. */
  set(ids: string[]): void {
    this.ids = [...ids];
    this.draw();
    const unknown = ids.filter((id) => isId(id) && !known(id));
    if (unknown.length) void this.candidates.name(unknown).then(() => this.draw());
  }

  open(pause = 0): void {
    if (!this.isOpen && this.element.isConnected) {
      this.options.element.replaceChildren();
      this.note.replaceChildren();
      this.shownFor = undefined;
      this.panel.showPopover();
      this.stopFloating = float(this.panel, this.element);
      this.input.ariaExpanded = "true";
    }
    void this.search(pause);
  }

  private steer(isSteered: boolean): void {
    this.isSteered = isSteered;
    this.element.classList.toggle("aimed", this.isAimed);
    if (this.isAimed) this.options.select(0);
    else this.input.removeAttribute("aria-activedescendant");
  }

  close(): void {
    this.stopFloating?.();
    this.stopFloating = undefined;
    if (this.panel.isConnected) this.panel.togglePopover(false);
    this.input.ariaExpanded = "false";
    this.steer(false);
    this.input.removeAttribute("aria-activedescendant");
  }

  /** For leaving the field: takes what has been typed if it can mean only one. Nothing is made. */
  takeTyped(): Promise<void> {
    const typed = this.input.value.trim();
    if (!typed) return this.choosing;
    this.choose(async () => {
      const found = await this.find(typed);
      const same = found.filter(({ name }) => name.toLowerCase() === typed.toLowerCase());
      const [meant, ...others] = same.length ? same : found;
      if (others.length) throw new ApiError(400, `More than one name matches “${typed}”, so none was chosen`);
      return meant && { label: meant.name, run: () => this.add(meant.id) };
    });
    return this.choosing;
  }

  private get candidates(): Candidates {
    this.source ??= candidatesFor(this.settings.list, this.settings.column);
    return this.source;
  }

  private get ofPeople(): boolean {
    return valueType(this.settings.column) === "person";
  }

  private get assigns(): boolean {
    return this.ofPeople && !this.settings.forFilter;
  }

  private get mayShare(): boolean {
    return this.settings.list.role === "owner";
  }

  private get whoCanBeAssigned(): string {
    const rule = "Only people who can open this list can be assigned.";
    return this.mayShare ? rule : `${rule} Its owner can share it with more.`;
  }

  private share(): Promise<void> {
    this.close();
    this.settings.onLeave?.();
    return openShare(`/list/${this.settings.list.id}`);
  }

  private sayUnmatched(typed: string): void {
    if (!this.assigns)
      toast(`Nothing matches “${typed}”${this.settings.forFilter ? "" : ", so no row was linked"}`);
    else {
      const choices = this.mayShare ? { [SHARE]: () => this.share() } : undefined;
      toast(`“${typed}” was not found. ${this.whoCanBeAssigned}`, choices);
    }
  }

  private draw(): void {
    const chips = this.ids.map((id) => {
      const reference = id === ME.id ? ME : (known(id) ?? { id, name: "…" });
      const chip = referenceChip(this.settings.column, reference);
      const remove = {
        type: "button",
        tabindex: -1,
        "aria-label": `Remove ${reference.name}`,
        onclick: () => this.remove(id),
      };
      chip.append(h("button", remove, icon("x")));
      return chip;
    });
    this.chosen.replaceChildren(...chips);
    this.input.placeholder = chips.length ? "" : this.ofPeople ? "Find a person" : "Find a row";
  }

  private change(ids: string[]): void {
    this.set(ids);
    this.settings.onChange?.(this.read());
    this.element.dispatchEvent(new Event("change", { bubbles: true }));
    if (this.settings.single) this.close();
    else if (this.isOpen) this.open();
  }

  private add(id: string): void {
    this.change(this.settings.single ? [id] : [...new Set([...this.ids, id])]);
  }

  private remove(id: string): void {
    this.change(this.ids.filter((other) => other !== id));
  }

  private async find(typed: string): Promise<Candidate[]> {
    const found = await this.candidates.find(typed);
    const wanted = typed.toLowerCase();
    const closeness = ({ name }: Candidate) =>
      Number(name.toLowerCase() === wanted) + Number(name.toLowerCase().includes(wanted));
    const offersMe = this.settings.forFilter && this.ofPeople && "me".startsWith(wanted);
    return [...(offersMe ? [ME] : []), ...found.sort((a, b) => closeness(b) - closeness(a))];
  }

  private async search(pause: number): Promise<void> {
    const turn = ++this.turn;
    if (pause) await new Promise((resolve) => setTimeout(resolve, pause));
    if (turn !== this.turn) return;
    const typed = this.input.value.trim();
    try {
      const items = await this.itemsFor(typed);
      if (turn !== this.turn) return;
      const lacksPeople = this.assigns && items.length <= (typed ? 0 : 1);
      if (lacksPeople && this.mayShare)
        items.push({ label: `${SHARE}…`, icon: "share", run: () => this.share() });
      this.note.textContent = lacksPeople ? this.whoCanBeAssigned : "";
      this.options.show(items);
      this.shownFor = typed;
      this.steer(this.isSteered);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.options.show([]);
      this.options.element.firstElementChild?.replaceChildren(error.message);
    }
  }

  private async itemsFor(typed: string): Promise<Item[]> {
    const found = await this.find(typed);
    const items = found.map(({ id, name, hint }): Item => {
      const isChosen = this.ids.includes(id);
      const run = () => (isChosen && !typed ? this.remove(id) : this.add(id));
      return { label: name, hint, ...(isChosen ? { icon: "check" } : { icon: "dot" }), run };
    });
    const isNew =
      typed &&
      !this.settings.forFilter &&
      !found.some(({ name }) => name.toLowerCase() === typed.toLowerCase());
    const make = isNew && (await this.candidates.maker());
    if (!make) return items;
    const run = async () => this.add((await make(typed)).id);
    return [...items, { label: `New row “${typed}”`, icon: "plus", run }];
  }

  /** Keys that it has no use for go on to whatever holds it. */
  private press(event: KeyboardEvent): void {
    if (event.isComposing) return;
    const { key } = event;
    if (key === "Tab") this.takeTyped();
    if (key === "Backspace" && !this.input.value && this.ids.length && !event.repeat)
      this.change(this.ids.slice(0, -1));
    else if (key === "ArrowDown" && !this.isOpen) this.open();
    else if (!this.isOpen) return;
    else if (key === "Escape" || (key === "Enter" && !this.isAimed)) this.close();
    else if (key === "ArrowDown" && !this.isAimed) this.steer(true);
    else if (key === "Enter") this.chooseCurrent();
    else if (key === "ArrowDown" || (key === "ArrowUp" && this.isAimed)) this.options.key(event);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** A quick typist means the results of what they typed. */
  private chooseCurrent(): void {
    const typed = this.input.value.trim();
    const { current } = this.options;
    if (this.shownFor === typed && current) this.choose(async () => current);
    else if (typed) this.choose(async () => (await this.itemsFor(typed))[0]);
  }

  /** The field is free for the next name at once. What was typed comes back if nothing is made of it. */
  private choose(find: () => Promise<Item | undefined>): void {
    const typed = this.input.value;
    this.input.value = "";
    this.shownFor = undefined;
    this.steer(false);
    const carryOut = async () => {
      try {
        const item = await find();
        if (item) await item.run();
        else {
          this.input.value ||= typed;
          this.sayUnmatched(typed.trim());
        }
      } catch (error) {
        this.input.value ||= typed;
        throw error;
      }
    };
    this.choosing = this.choosing.then(() => attempt(carryOut));
  }
}
