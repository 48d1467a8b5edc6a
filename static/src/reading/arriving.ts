/** A search result opens at its match. */
import { Prose } from "../comments/prose";
import { MARKED_MS, soughtIn, soughtWords } from "../finding/sought";
import { one } from "../lib/dom";
import { reveal } from "./revealing";

let fading = 0;

/** An editor calls it again, once it has taken the place of the server's HTML. */
export async function showSought(): Promise<void> {
  if (!soughtWords.length) return;
  await document.fonts.ready;
  const root = one("#editor .prose, #preview:not([hidden])");
  if (!root) return;
  const prose = new Prose(root);
  const ranges = soughtIn(prose.text).map((span) => prose.range(span));
  for (const range of ranges.toReversed()) reveal(range);
  CSS.highlights?.set("sought", new Highlight(...ranges));
  clearTimeout(fading);
  fading = setTimeout(() => CSS.highlights?.delete("sought"), MARKED_MS);
}
