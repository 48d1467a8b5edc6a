/** What makes a page good to read, with or without an editor: drawings, an outline, a word count, printing. */
import { all, h, one } from "../lib/dom";
import { draw, DRAWERS } from "./drawings";

const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{M}](?:['’.-](?=[\p{L}\p{N}]))?)+/gu;
const FEWEST_HEADINGS = 2;
const NOT_WORDS = 'button, label, pre, textarea, [data-type="mathBlock"], [data-type="mermaidBlock"]';

export const headings = () => all("#editor .prose :is(h1, h2, h3)").filter((heading) => heading.textContent!.trim());

export function showHeading(heading: HTMLElement): void {
  for (let toggle = heading.closest("details"); toggle; toggle = toggle.parentElement!.closest("details")) toggle.open = true;
  heading.scrollIntoView({ behavior: "smooth" });
}

function enhance(): void {
  if (one("#page-data") && one("#page")) return; // An editor is about to take over.
  for (const kind of Object.keys(DRAWERS) as (keyof typeof DRAWERS)[]) {
    for (const source of all(`.prose [data-type="${kind}"] > pre`)) void draw(kind, source.textContent!).then((drawn) => source.replaceWith(drawn));
  }
  for (const code of all('.prose:not(.diff) pre > code[class^="language-"]')) {
    void import("./highlighting").then(({ tokens }) => {
      const coloured = tokens(code.className.slice("language-".length), code.textContent!);
      code.replaceChildren(...coloured.map(({ text, classes }) => h("span", { class: classes }, text)));
    });
  }
  for (const toggle of all<HTMLDetailsElement>(".diff details")) toggle.open = true;
}

function wordsIn(prose: HTMLElement): number {
  const blocks = all("p, h1, h2, h3, h4, h5, h6", prose).filter((block) => !block.closest(NOT_WORDS));
  const text = (block: HTMLElement) => [...block.childNodes].map((child) => (child.nodeName === "BR" ? " " : child.textContent)).join("");
  return blocks.reduce((sum, block) => sum + (text(block).match(WORD)?.length ?? 0), 0);
}

const outline = h("nav", { class: "outline", "aria-label": "Outline" });
const count = h("small", { id: "word-count", class: "word-count" });

export function survey(): void {
  const prose = one("#editor .prose");
  if (!prose) return;
  const found = headings();
  const entry = (heading: HTMLElement) =>
    h("button", { class: `label ${heading.localName}`, onclick: () => showHeading(heading) }, heading.textContent);
  outline.replaceChildren(...found.map(entry));
  outline.hidden = found.length < FEWEST_HEADINGS;
  const words = wordsIn(prose);
  count.textContent = `${words.toLocaleString()} ${words === 1 ? "word" : "words"}`;
  if (!outline.isConnected) one("main")!.append(outline, count);
}

function present(): void {
  enhance();
  survey();
}

present();
document.addEventListener("refreshed", present);
document.addEventListener("previewed", present);

addEventListener("beforeprint", () => {
  const closed = all<HTMLDetailsElement>(".prose details:not([open])");
  for (const toggle of closed) toggle.open = true;
  for (const image of all<HTMLImageElement>(".prose img")) image.loading = "eager";
  addEventListener("afterprint", () => closed.forEach((toggle) => (toggle.open = false)), { once: true });
});
