/** A formula's field. It completes names, and shows what is wrong or what the first rows would get. */
import { ApiError, api } from "../../lib/api";
import { field } from "../../lib/dialog";
import { type Child, h } from "../../lib/dom";
import { type Item, matching } from "../../lib/menu";
import { Options } from "../../lib/options";
import { attempt } from "../../lib/toast";
import { cellContent } from "../cells";
import { type Column, habits, type NumberFormat, TYPES, type Value, type ValueType } from "../types";
import type { List } from "../views";
import { functionAt, namesOf, unfinishedAt, withKeys } from "./formula-text";
import type { Part } from "./parts";

const PAUSE = 300;

interface Described {
  name: string;
  usage: string;
  help: string;
}

interface Trial {
  result: ValueType;
  samples: { title: string; value: Value }[];
}

export class FormulaPart implements Part<string> {
  private input = h("textarea", {
    name: "formula",
    rows: 3,
    spellcheck: "false",
    autocapitalize: "off",
    "aria-autocomplete": "list",
  });
  private options = new Options(this.input, (item) => item.run());
  private usage = h("div", { class: "formula-usage" });
  private verdict = h("div", { class: "formula-verdict", role: "status" });
  readonly element = h(
    "div",
    { class: "formula" },
    field("Formula", this.input),
    this.options.element,
    this.usage,
    this.verdict,
  );
  private names: Map<string, string>;
  private functions: Described[] = [];
  /** Whether the choices complete something, and so take Enter, Tab and the arrows. */
  private isCompleting = false;
  private trial?: Trial;
  private format: NumberFormat | null = null;
  private timer = 0;

  /** `gives` is told whether the result is a number. */
  constructor(
    private list: List,
    private ownKey: string | undefined,
    start: string,
    private gives: (isNumber: boolean) => void,
  ) {
    const { input } = this;
    this.names = namesOf(list.schema.fields);
    input.value = start;
    input.setAttribute("aria-controls", this.options.element.id);
    input.addEventListener("input", () => this.edited());
    input.addEventListener("keydown", (event) => this.press(event));
    input.addEventListener("click", () => this.offer(false));
    input.addEventListener(
      "keyup",
      ({ key }) => /^(ArrowLeft|ArrowRight|Home|End)$/.test(key) && this.offer(false),
    );
    this.options.element.tabIndex = 0;
    this.options.element.addEventListener("keydown", (event) => this.options.key(event) && this.explain());
    this.options.element.addEventListener("pointermove", () => this.explain(this.options.current));
    void attempt(async () => {
      this.functions = (await api("GET", "/api/lists/formula-functions")).functions;
      this.offer(this.isCompleting);
    });
    this.offer(false);
    void this.tryOut();
  }

  typed(): string {
    return this.input.value;
  }

  read() {
    if (!this.input.value.trim()) throw new ApiError(400, "Write the formula");
    return { formula: withKeys(this.input.value.trim(), this.names) };
  }

  showIn(format: NumberFormat | null): void {
    this.format = format;
    if (this.trial) this.showSamples(this.trial);
  }

  private edited(): void {
    if (!this.trial) this.say(undefined); // The error was about what stood here before.
    this.offer(true);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.tryOut(), PAUSE);
  }

  private insert(text: string, caretBack = 0): void {
    const { input } = this;
    const unfinished = this.isCompleting && unfinishedAt(input.value, input.selectionStart);
    input.focus();
    if (unfinished) input.setSelectionRange(unfinished.from, unfinished.to);
    // Only this way does Ctrl-Z take it back.
    if (!document.execCommand("insertText", false, text)) {
      input.setRangeText(text, input.selectionStart, input.selectionEnd, "end");
      input.dispatchEvent(new Event("input", { bubbles: true }));
    }
    input.setSelectionRange(input.selectionStart - caretBack, input.selectionStart - caretBack);
    this.offer(false);
  }

  private columnItem({ key, type }: Column): Item {
    const label = this.names.get(key) ?? key;
    return { label, icon: TYPES[type].icon, hint: TYPES[type].label, run: () => this.insert(`[${label}]`) };
  }

  private functionItem({ name, usage }: Described): Item {
    const text = usage === `${name}()` ? usage : `${name}(`;
    return { label: name, icon: "parentheses", hint: usage, run: () => this.insert(text) };
  }

  private offer(wasTyped: boolean): void {
    const unfinished = wasTyped ? unfinishedAt(this.input.value, this.input.selectionStart) : null;
    const usable = this.list.schema.fields.filter(({ key, withheld }) => key !== this.ownKey && !withheld);
    const columns = usable.map((column) => this.columnItem(column));
    const everything = [...columns, ...this.functions.map((each) => this.functionItem(each))];
    const isName = unfinished && (unfinished.inBrackets || !/^(|true|false)$/i.test(unfinished.typed));
    const found = isName
      ? matching(unfinished.inBrackets ? columns : everything, unfinished.typed.trim())
      : [];
    const isExact = (item: Item) => Number(item.label.toLowerCase() === unfinished?.typed.toLowerCase());
    this.isCompleting = found.length > 0;
    const offered = this.isCompleting ? found.sort((a, b) => isExact(b) - isExact(a)) : everything;
    this.options.show(offered);
    this.element.classList.toggle("completing", this.isCompleting);
    this.markValidity();
    if (!this.isCompleting) this.input.removeAttribute("aria-activedescendant");
    this.explain(this.isCompleting ? this.options.current : undefined);
  }

  /** The function that is pointed at, or else the one that the caret is in. */
  private explain(item?: Item): void {
    const name =
      item?.icon === "parentheses" ? item.label : functionAt(this.input.value, this.input.selectionStart);
    const described = this.functions.find((each) => each.name === name);
    if (described) this.usage.replaceChildren(h("code", {}, described.usage), ` ${described.help}`);
    else
      this.usage.replaceChildren(
        "Write it as in a spreadsheet, with columns in brackets. Type [ to pick one.",
      );
  }

  private press(event: KeyboardEvent): void {
    const { key } = event;
    if (event.isComposing) return;
    if (key === "Enter" && (event.ctrlKey || event.metaKey)) this.input.form?.requestSubmit();
    else if (!this.isCompleting) return;
    else if (key === "Escape") this.offer(false);
    else if (key === "Tab" && !event.shiftKey) this.options.current?.run();
    else if (!this.options.key(event)) return;
    else if (key !== "Enter") this.explain(this.options.current);
    event.preventDefault();
  }

  private async tryOut(): Promise<void> {
    const typed = this.input.value;
    if (!typed.trim()) return this.say(undefined);
    const body = { ...this.read(), key: this.ownKey, timeZone: habits.timeZone };
    const reply = await api<Trial>("POST", `/api/lists/${this.list.id}/formula`, body).catch(
      (error: ApiError) => error,
    );
    if (typed !== this.input.value) return;
    if (reply instanceof ApiError) return this.say(undefined, h("p", { class: "error" }, reply.message));
    this.showSamples(reply);
    this.gives(reply.result === "number");
  }

  private say(trial: Trial | undefined, ...content: Child[]): void {
    this.trial = trial;
    this.verdict.replaceChildren(h("div", {}, ...content));
    this.markValidity();
  }

  /** A name that is being completed is not wrong yet. */
  private markValidity(): void {
    const error = this.verdict.querySelector<HTMLElement>("p.error");
    if (error) error.hidden = this.isCompleting;
    this.input.ariaInvalid = String(error?.hidden === false);
  }

  private showSamples(trial: Trial): void {
    const column: Column = { key: "", label: "", type: "formula", result: trial.result, format: this.format };
    const lines = trial.samples.flatMap(({ title, value }) => {
      const content = cellContent(column, value ?? null);
      const shown = content.length ? content : [h("span", { class: "muted" }, "Empty")];
      return [h("dt", { class: "label" }, title), h("dd", {}, ...shown)];
    });
    const none = h("p", { class: "muted" }, "The formula is fine. There are no rows to try it on yet.");
    this.say(trial, lines.length ? h("dl", { "aria-label": "Sample results" }, ...lines) : none);
  }
}
