import { ApiError } from "./api";
import { type Child, h } from "./dom";
import type { Item } from "./menu";
import { Options } from "./options";
import { attempt } from "./toast";

export function openDialog(label: string, kind: string, ...children: Child[]): HTMLDialogElement {
  const dialog: HTMLDialogElement = h("dialog", { class: `dialog ${kind}`, "aria-label": label, onclose: () => dialog.remove() }, ...children);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

// A press on the backdrop closes any dialog.
document.addEventListener("mousedown", ({ target, clientX: x, clientY: y }) => {
  if (!(target instanceof HTMLDialogElement)) return;
  const box = target.getBoundingClientRect();
  if (x < box.left || x > box.right || y < box.top || y > box.bottom) target.close();
});

/** Resolves to the form's fields, or to null if it was cancelled. */
export function ask(question: { title: string; verb: string; danger?: boolean; wide?: boolean }, ...body: Child[]): Promise<FormData | null> {
  const { title, verb, danger, wide } = question;
  const cancel = h("button", { type: "button", class: "button", onclick: () => dialog.close() }, "Cancel");
  const agree = h("button", { class: danger ? "button primary danger" : "button primary", value: "yes" }, verb);
  const form = h("form", { method: "dialog" }, ...body, h("div", { class: "actions end" }, cancel, agree));
  const dialog = openDialog(title, wide ? "wide" : "", h("h2", {}, title), form);
  form.querySelector("input")?.select();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue ? new FormData(form) : null)));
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

/** Like `ask`, but it stays open while `submit` works, and shows the server's refusal in place. */
export async function askAndSend(question: Parameters<typeof ask>[0], submit: (form: FormData) => unknown, ...body: Child[]): Promise<void> {
  const refusal = h("p", { class: "notice error", role: "alert", hidden: true });
  const answer = ask(question, ...body, refusal);
  const form = refusal.closest("form")!;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    try {
      await submit(new FormData(form));
      form.closest("dialog")?.close();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      Object.assign(refusal, { textContent: error.message, hidden: false });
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
