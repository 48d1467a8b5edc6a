/** What is typed in a form stays on this device until it is sent or cancelled. */
import { all } from "./dom";
import { Shelf } from "./shelf";

/** How a form's contents are kept. Whoever builds the form fills it from `unsent(key)`. */
export interface Keeping {
  key: string;
  /** Undefined while nothing has been changed. */
  read(): unknown;
}

interface Entry<T> {
  key: string;
  value: T;
}

const TYPED = 'textarea[name], input[name]:is(:not([type]), [type="text"]):not([readonly])';
const shelf = new Shelf<Entry<unknown>>("unsent");
/** What the browser had no room for, which lasts only as long as this screen. */
const unstored = new Map<string, Entry<unknown>>();

export function unsentUnder<T>(prefix: string): Entry<T>[] {
  const entries = [...shelf.all(), ...unstored.values()];
  const found = entries.filter(({ key }) => key.startsWith(prefix)) as Entry<T>[];
  return found.sort((a, b) => a.key.localeCompare(b.key));
}

export function unsent<T>(key: string): T | undefined {
  return unsentUnder<T>(key).find((entry) => entry.key === key)?.value;
}

/** An undefined value forgets what was kept. */
export function keepUnsent(key: string, value: unknown): void {
  unstored.delete(key);
  if (value === undefined) {
    shelf.remove(key);
  } else if (!shelf.put(key, { key, value })) {
    shelf.remove(key);
    unstored.set(key, { key, value });
  }
  document.dispatchEvent(new Event("unsent"));
}

export const isAllStored = () => unstored.size === 0;

addEventListener("beforeunload", (event) => {
  if (!isAllStored()) event.preventDefault();
});

/** Keeps a plain form's text fields, and puts back what they held when it was last left. */
export function typedFields(form: HTMLElement, subject: string): Keeping {
  const fields = all<HTMLInputElement | HTMLTextAreaElement>(TYPED, form);
  const texts = () => fields.map(({ value }) => value);
  const start = JSON.stringify(texts());
  // What the fields start with tells apart the things that one screen asks the same question about.
  const key = `form:${location.pathname}:${subject}:${start.slice(0, 200)}`;
  for (const [index, text] of (unsent<string[]>(key) ?? []).slice(0, fields.length).entries()) {
    fields[index].value = text;
  }
  return { key, read: () => (JSON.stringify(texts()) === start ? undefined : texts()) };
}

/** Keeps the form after each change. Its own buttons may change it too. */
export function keepAsTyped(form: HTMLElement, keeping: Keeping): () => void {
  const listening = new AbortController();
  for (const name of ["input", "change", "click"]) {
    form.addEventListener(name, () => keepUnsent(keeping.key, keeping.read()), { signal: listening.signal });
  }
  return () => {
    listening.abort();
    keepUnsent(keeping.key, undefined);
  };
}
