/** A property's text is kept from the first key until the server has it, and is sent again after a reload. */
import { all } from "../lib/dom";
import { toast } from "../lib/toast";
import { keepUnsent, unsent, unsentUnder } from "../lib/unsent";
import { openPageId } from "./model";

interface Draft {
  text: string;
  /** What the property held when the typing began. */
  before: string;
}

const prefix = `property:${openPageId}:`;

function nameOf(field: HTMLElement): string {
  return field.closest<HTMLElement>(".property")?.dataset.name ?? "";
}

function fieldOf(name: string): HTMLTextAreaElement | undefined {
  const fields = all<HTMLTextAreaElement>(".property textarea:not([readonly])");
  return fields.find((field) => nameOf(field) === name);
}

/** Text that was typed after this was sent stays kept. */
export function forgetDraft(name: string, sent: string): void {
  if (unsent<Draft>(prefix + name)?.text === sent) keepUnsent(prefix + name, undefined);
}

function keep({ target: field }: Event): void {
  if (!(field instanceof HTMLTextAreaElement) || !field.matches(".property textarea")) return;
  const draft: Draft = { text: field.value, before: field.defaultValue };
  keepUnsent(prefix + nameOf(field), draft.text === draft.before ? undefined : draft);
}

/** A redraw brings back the stored text. */
function refill(): void {
  for (const { key, value } of unsentUnder<Draft>(prefix)) {
    const field = fieldOf(key.slice(prefix.length));
    if (field && field !== document.activeElement && field.defaultValue === value.before) {
      field.value = value.text;
    }
  }
}

function resend(send: (name: string, text: string) => unknown): void {
  for (const { key, value } of unsentUnder<Draft>(prefix)) {
    const name = key.slice(prefix.length);
    const field = fieldOf(name);
    const discard = () => keepUnsent(key, undefined);
    if (field?.defaultValue === value.text) {
      discard();
    } else if (field?.defaultValue === value.before) {
      field.dispatchEvent(new Event("change", { bubbles: true }));
    } else {
      const message = `“${name}” has changed since you typed “${value.text.slice(0, 200)}”.`;
      toast(message, { "Use mine": () => send(name, value.text), Discard: discard }, { stays: true });
    }
  }
}

export function keepPropertyDrafts(send: (name: string, text: string) => unknown): void {
  document.addEventListener("input", keep);
  document.addEventListener("refreshed", refill);
  refill();
  resend(send);
}
