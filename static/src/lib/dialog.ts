import { ApiError } from "./api";
import { type Child, h, one } from "./dom";
import type { Item } from "./menu";
import { Options } from "./options";
import { attempt, toast } from "./toast";
import { type Keeping, keepAsTyped, keepUnsent, typedFields } from "./unsent";

export function openDialog(label: string, kind: string, ...children: Child[]): HTMLDialogElement {
  const dialog: HTMLDialogElement = h("dialog", { class: `dialog ${kind}`, "aria-label": label, onclose: () => dialog.remove() }, ...children);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** Closes it, unless its `cancel` listener objects. */
export function dismiss(dialog: HTMLDialogElement): void {
  if (dialog.dispatchEvent(new Event("cancel", { cancelable: true }))) dialog.close();
}

// A press on the backdrop dismisses any dialog.
document.addEventListener("mousedown", (event) => {
  const { target, clientX: x, clientY: y } = event;
  if (!(target instanceof HTMLDialogElement)) return;
  const box = target.getBoundingClientRect();
  if (x >= box.left && x <= box.right && y >= box.top && y <= box.bottom) return;
  dismiss(target);
  if (target.open) event.preventDefault(); // Or the field that needs mending would lose the focus.
});

interface Question {
  title: string;
  verb: string;
  danger?: boolean;
  wide?: boolean;
  /** Default: its text fields. */
  keeping?: Keeping;
  /** Whether leaving it after a change means the same as its main button. */
  savesOnLeaving?: boolean;
}

/**
 * Only Cancel discards what is typed. After Escape, a click outside, Back or a reload, it is there when the
 * same question is asked again.
 */
function protectTyping(dialog: HTMLDialogElement, form: HTMLFormElement, question: Question): void {
  const keeping = question.keeping ?? typedFields(form, question.title);
  const forget = keepAsTyped(form, keeping);
  const contents = () => JSON.stringify(keeping.read());
  if (contents()) form.prepend(h("p", { class: "notice" }, "This has what you typed earlier. Cancel discards it."));
  let tried: string | undefined;
  form.addEventListener("submit", () => (tried = contents()));
  dialog.addEventListener("cancel", (event) => {
    const isBusy = Boolean(form.ariaBusy);
    // What has been refused once is not sent again, so that there is a way out.
    if (!question.savesOnLeaving || !contents() || (contents() === tried && !isBusy)) return;
    event.preventDefault();
    if (isBusy) return;
    tried = contents();
    form.requestSubmit(one('[value="yes"]', form));
  });
  dialog.addEventListener("sent", forget);
  dialog.addEventListener("close", () => {
    const typed = keeping.read();
    if (dialog.returnValue) forget();
    if (dialog.returnValue === "no" && typed !== undefined) toast("What you typed was discarded", { Undo: () => keepUnsent(keeping.key, typed) });
    else if (!dialog.returnValue && contents() && !form.ariaBusy && !question.savesOnLeaving) toast(`What you typed is kept in “${question.title}”`);
  });
}

/** Resolves to the form's fields, or to null if it was cancelled or left. */
export function ask(question: Question, ...body: Child[]): Promise<FormData | null> {
  const { title, verb, danger, wide } = question;
  const cancel = h("button", { type: "button", class: "button", onclick: () => dialog.close("no") }, "Cancel");
  const agree = h("button", { class: danger ? "button primary danger" : "button primary", value: "yes" }, verb);
  const form = h("form", { method: "dialog" }, ...body, h("div", { class: "actions end" }, cancel, agree));
  const dialog = openDialog(title, wide ? "wide" : "", h("h2", {}, title), form);
  if (!danger) protectTyping(dialog, form, question);
  form.querySelector("input")?.select();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes" ? new FormData(form) : null)));
}

/** For what cannot be undone. */
export const confirmLoss = async (title: string, consequence: string, verb: string) =>
  (await ask({ title, verb, danger: true }, h("p", { class: "muted" }, consequence))) !== null;

export function field(label: string, control: HTMLElement): HTMLElement {
  control.id ||= `field-${control.getAttribute("name")}`;
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control);
}

export const selectOf = (name: string, choices: Record<string, string>, chosen?: string) =>
  h("select", { name }, ...Object.entries(choices).map(([value, label]) => h("option", { value, selected: value === chosen }, label)));

export async function askText(title: string, label: string, value: string, verb: string): Promise<string | null> {
  const form = await ask({ title, verb }, field(label, h("input", { name: "text", value, autocomplete: "off" })));
  return form && (form.get("text") as string);
}

/** Like `ask`, but it stays open while `submit` works, or if that gives false, and shows the server's refusal in place. */
export async function askAndSend(question: Question, submit: (form: FormData) => unknown, ...body: Child[]): Promise<void> {
  const refusal = h("p", { class: "notice error", role: "alert", hidden: true });
  const answer = ask(question, ...body, refusal);
  const form = refusal.closest("form")!;
  const dialog = form.closest("dialog")!;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    try {
      if ((await submit(new FormData(form))) === false) return;
      dialog.dispatchEvent(new Event("sent")); // At once, as `submit` may have begun to leave the screen.
      dialog.close("yes");
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      Object.assign(refusal, { textContent: error.message, hidden: false });
      form.lastElementChild!.scrollIntoView({ block: "nearest" }); // The refusal is just above the buttons.
    } finally {
      form.ariaBusy = null;
    }
  });
  await answer;
}

interface NameQuestion {
  title: string;
  verb: string;
  label?: string;
  value?: string;
  help?: string;
  optional?: boolean;
  extra?: Child;
}

export function askName({ label = "Name", value, help, optional, extra, ...question }: NameQuestion, submit: (name: string) => unknown): Promise<void> {
  const input = h("input", { name: "name", value, required: !optional, autocomplete: "off" });
  const row = field(label, input);
  if (help) row.append(h("div", { class: "help" }, help));
  return askAndSend(question, () => submit(input.value), row, extra);
}

/** A search field over a list of things to pick. */
export function choose(label: string, find: (query: string) => Item[] | Promise<Item[]>): void {
  const input = h("input", { placeholder: label, "aria-label": label, role: "combobox", "aria-expanded": "true", autocomplete: "off" });
  const options = new Options(input, (item) => {
    dialog.close();
    void attempt(item.run);
  });
  input.setAttribute("aria-controls", options.element.id);
  const dialog = openDialog(label, "chooser", input, options.element);
  const search = () =>
    attempt(async () => {
      const query = input.value;
      const items = await find(query.trim());
      if (query === input.value) options.show(items);
    });
  let searching = search();
  input.addEventListener("input", () => (searching = search()));
  input.addEventListener("keydown", async (event) => {
    if (event.key === "Enter") {
      event.preventDefault();
      await searching; // A quick typist means the results of what they typed.
    }
    options.key(event);
  });
}
