import { parse } from "./api";

/** One user's things of one kind in local storage, which may be full or switched off. */
export class Shelf<T> {
  private prefix: string;

  constructor(kind: string) {
    this.prefix = `${kind}:${document.body.dataset.user ?? "guest"}:`;
  }

  all(): T[] {
    try {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(this.prefix));
      return keys.map((key) => parse(localStorage[key])).filter(Boolean);
    } catch {
      return [];
    }
  }

  /** False if the browser has no room for it. */
  put(key: string, thing: T): boolean {
    try {
      localStorage.setItem(this.prefix + key, JSON.stringify(thing));
      return true;
    } catch {
      return false;
    }
  }

  remove(key: string): void {
    if (this.all().length) localStorage.removeItem(this.prefix + key);
  }
}
