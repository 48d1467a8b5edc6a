/** Find and replace, for any editor. */
import type { Span } from "../comments/anchors";
import { h, iconButton, isOnSameSide, one } from "../lib/dom";
import { toast } from "../lib/toast";
import { type Match, patternOf, type Query, type Replacement, replacementOf } from "./matching";

export interface Searchable {
  element: HTMLElement;
  isEditable(): boolean;
  matches(pattern: RegExp): Match[];
  selection(): Span & { text: string };
  /** Selects it and brings it into sight, without taking the focus. */
  select(span: Span): void;
  mark(spans: Span[], current?: Span): void;
  /** As one step to undo. They come in the order of the text. */
  replace(replacements: Replacement[]): void;
  undo(): void;
  redo(): void;
  focus(): void;
}

const SETTLE_MS = 150;
/** On each side of the current match. */
const MOST_MARKED = 300;
const LONGEST_SEED = 200;
const SWITCHES = [
  { name: "matchCase", label: "Match case", icon: "case-sensitive" },
  { name: "wholeWords", label: "Whole words", icon: "whole-word" },
  { name: "isPattern", label: "Regular expression", icon: "regex" },
] as const;

const field = (label: string) =>
  h("input", { class: "input", placeholder: label, "aria-label": label, autocomplete: "off" });
const button = (label: string, onclick: () => void) => h("button", { class: "button", onclick }, label);

/** The editor's selection says which match is the current one, so that it follows other people's changes. */
export class FindPanel {
  private query: Query = { text: "", matchCase: false, wholeWords: false, isPattern: false };
  private sought = field("Find");
  private replacement = field("Replace with");
  private count = h("small", { role: "status" });
  private element = this.draw();
  private undoOffer?: HTMLElement;
  private settling = 0;

  constructor(private text: Searchable) {
    this.sought.addEventListener("input", () => this.go(0));
    document.addEventListener("find-in-text", () => text.element.closest("main") && this.open());
    document.addEventListener("keydown", (event) => this.anyKey(event), { capture: true });
  }

  /** The editor calls this when its text or its selection has changed. */
  changed(inText: boolean): void {
    if (inText) this.undoOffer?.remove();
    if (!this.element.isConnected) return;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.show(this.matches()), SETTLE_MS);
  }

  private draw(): HTMLElement {
    const switches = SWITCHES.map(({ name, ...look }) => {
      const run = () => {
        this.query[name] = !this.query[name];
        control.ariaPressed = String(this.query[name]);
        this.go(0);
      };
      const control = iconButton({ ...look, run });
      control.ariaPressed = "false";
      return control;
    });
    const onkeydown = (event: KeyboardEvent) => this.ownKey(event);
    return h(
      "div",
      { class: "floating find-panel", role: "search", "aria-label": "Find and replace", onkeydown },
      h(
        "div",
        {},
        this.sought,
        iconButton({ label: "Previous match", icon: "chevron-up", run: () => this.go(-1) }),
        iconButton({ label: "Next match", icon: "chevron-down", run: () => this.go(1) }),
        iconButton({ label: "Close", icon: "x", run: () => this.close() }),
      ),
      h(
        "div",
        {},
        this.replacement,
        button("Replace", () => this.replaceOne()),
        button("Replace all", () => this.replaceAll()),
      ),
      h("div", {}, this.count, ...switches),
    );
  }

  private open(): void {
    const { text } = this.text.selection();
    const isAtMatch = this.currentAmong(this.matches()) >= 0;
    if (text && !isAtMatch && text.length <= LONGEST_SEED && !text.includes("\n")) this.sought.value = text;
    this.text.element.before(this.element);
    this.sought.focus({ preventScroll: true });
    this.sought.select();
    this.show(this.matches());
  }

  private close(): void {
    clearTimeout(this.settling);
    this.element.remove();
    this.text.mark([]);
    this.text.focus();
  }

  private anyKey(event: KeyboardEvent): void {
    const target = event.target as HTMLElement;
    if (event.defaultPrevented || event.isComposing || event.altKey) return;
    if (!isOnSameSide(target, this.text.element) || target.closest(".list-in-page")) return;
    const isHere = this.text.element.contains(target) || this.element.contains(target);
    if (!isHere && target.matches("input, textarea")) return;
    const key = shortcutOf(event);
    const isOpen = this.element.isConnected;
    let run: (() => void) | undefined;
    // A second press is left to the browser, whose search covers the rest of the screen.
    if (key === "Mod-f" && !event.shiftKey && target !== this.sought) run = () => this.open();
    else if (isOpen && (key === "Mod-g" || key === "F3")) run = () => this.go(event.shiftKey ? -1 : 1);
    else if (isOpen && isHere && key === "Escape") run = () => this.close();
    if (!run || one("dialog[open], :popover-open, .floating .options") || !this.text.element.offsetParent)
      return;
    event.preventDefault();
    event.stopPropagation();
    run();
  }

  private ownKey(event: KeyboardEvent): void {
    const key = shortcutOf(event);
    const isInField = event.target instanceof HTMLInputElement;
    if (event.isComposing) return;
    if (key === "Enter" && event.target === this.sought) this.go(event.shiftKey ? -1 : 1);
    else if (key === "Enter" && isInField) this.replaceOne();
    else if (key === "Mod-z" && event.shiftKey && !isInField) this.text.redo();
    else if (key === "Mod-z" && (!isInField || this.undoOffer?.isConnected)) this.text.undo();
    else return;
    event.preventDefault();
  }

  private matches(): Match[] {
    this.query.text = this.sought.value;
    const pattern = this.query.text && patternOf(this.query);
    return pattern ? this.text.matches(pattern) : [];
  }

  private currentAmong(matches: Match[]): number {
    const { from, to } = this.text.selection();
    return matches.findIndex((match) => match.from === from && match.to === to);
  }

  private show(matches: Match[]): void {
    const at = this.currentAmong(matches);
    const { from } = this.text.selection();
    const before = matches.filter((match) => match.from < from).length;
    this.text.mark(matches.slice(Math.max(0, before - MOST_MARKED), before + MOST_MARKED), matches[at]);
    this.count.textContent = this.query.text && this.summary(at, matches.length);
  }

  private summary(at: number, total: number): string {
    if (at >= 0) return `${(at + 1).toLocaleString()} of ${total.toLocaleString()}`;
    if (total) return counted(total);
    return patternOf(this.query) ? "No matches" : "Not a valid expression";
  }

  /** With a `step` of 0, a match that starts at the selection will do. */
  private go(step: -1 | 0 | 1): void {
    const matches = this.matches();
    const { from, to } = this.text.selection();
    const next =
      step < 0
        ? (matches.findLast((match) => match.from < from) ?? matches.at(-1))
        : (matches.find((match) => match.from >= (step ? to : from)) ?? matches[0]);
    if (next) this.text.select(next);
    this.show(matches);
  }

  private replaceOne(): void {
    const matches = this.matches();
    const current = matches[this.currentAmong(matches)];
    if (current && this.text.isEditable()) {
      const replacement = replacementOf(current, this.replacement.value, this.query);
      const end = replacement.from + replacement.insert.length;
      this.text.replace([replacement]);
      this.text.select({ from: end, to: end });
    }
    this.go(0);
  }

  private replaceAll(): void {
    const matches = this.matches();
    if (!matches.length || !this.text.isEditable()) return;
    const replacements = matches.map((match) => replacementOf(match, this.replacement.value, this.query));
    const changes = replacements.filter(({ insert }, index) => insert !== matches[index].groups[0]);
    if (!changes.length) return;
    this.text.replace(changes);
    this.show(this.matches());
    this.undoOffer = toast(`Replaced ${counted(changes.length)}`, { Undo: () => this.text.undo() });
  }
}

const counted = (total: number) => `${total.toLocaleString()} ${total === 1 ? "match" : "matches"}`;

/** On a keyboard without Latin letters, a shortcut goes by the key's place. */
function shortcutOf({ key, code, ctrlKey, metaKey }: KeyboardEvent): string {
  if (!(/Mac|iP/.test(navigator.platform) ? metaKey : ctrlKey)) return key;
  return `Mod-${(/^[ -~]+$/.test(key) ? key : code.replace("Key", "")).toLowerCase()}`;
}
