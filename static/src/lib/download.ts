import { h } from "./dom";

/** Lets the browser fetch and save it, so that nothing large is held in the tab. */
export const download = (url: string) => h("a", { href: url, download: true }).click();

export function saveAs(name: string, content: string): void {
  h("a", { href: URL.createObjectURL(new Blob([content])), download: name }).click();
}
