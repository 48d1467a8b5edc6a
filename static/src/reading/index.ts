/** What makes a page good to read, with or without an editor: drawings, an outline, a word count, printing. */
import { all, h, iconButton, one } from "../lib/dom";
import { copy } from "../lib/toast";
import { landInText, offerHeadingLinks } from "./anchors";
import { showSought } from "./arriving";
import { wordsIn } from "./counting";
import { enliven } from "./enlivening";
import { showViews } from "./list-views";
import { unfold } from "./revealing";
import "./zooming";

const FEWEST_HEADINGS = 2;

export const headings = () => all("#editor .prose :is(h1, h2, h3):not([data-type='pageEmbed'] *, [data-type='listView'] *)").filter((heading) => heading.textContent!.trim());

export function showHeading(heading: HTMLElement): void {
  unfold(heading);
  heading.scrollIntoView({ behavior: "smooth" });
}

function addCopier(pre: HTMLElement): void {
  const copier = iconButton({ label: "Copy the code", icon: "copy", run: () => copy(pre.textContent!.replace(/\n$/, "")) });
  const block = h("div", { class: "code-block" });
  pre.replaceWith(block);
  block.append(pre, h("div", { class: "code-tools" }, copier));
}

async function colour(code: HTMLElement): Promise<void> {
  const { tokens } = await import("./highlighting");
  const coloured = tokens(code.className.slice("language-".length), code.textContent!);
  code.replaceChildren(...coloured.map(({ text, classes }) => h("span", { class: classes }, text)));
}

/** Resolves once the text's own nodes will no longer be replaced. */
async function enhance(): Promise<void> {
  if (one("#page-data") && one("#page")) return; // An editor is about to take over.
  const drawn = enliven(document);
  showViews();
  offerHeadingLinks();
  all('.prose:not(.diff) pre:not(.code-block > *, [data-type$="Block"] > *)').forEach(addCopier);
  for (const picture of all(".prose img:not(a[href] *, .list-in-page *)")) picture.tabIndex = 0;
  for (const table of all(".prose .tableWrapper")) if (table.scrollWidth > table.clientWidth) table.tabIndex = 0;
  for (const toggle of all<HTMLDetailsElement>(".diff details")) toggle.open = true;
  await Promise.allSettled([drawn, ...all('.prose:not(.diff) pre > code[class^="language-"]').map(colour)]);
}

const outline = h("nav", { class: "outline", "aria-label": "Outline" });
const count = h("small", { id: "word-count", class: "word-count" });
let outlined: HTMLElement[] = [];

export function survey(): void {
  const prose = one("#editor .prose");
  if (!prose) return;
  const found = headings();
  const entry = (heading: HTMLElement) =>
    h("button", { class: `label ${heading.localName}`, onclick: () => showHeading(heading) }, heading.textContent);
  const isListed = (heading: HTMLElement, index: number) => heading === outlined[index] && heading.textContent === outline.children[index].textContent;
  if (found.length !== outlined.length || !found.every(isListed)) outline.replaceChildren(...found.map(entry));
  outlined = found;
  outline.hidden = found.length < FEWEST_HEADINGS;
  const words = wordsIn(prose);
  count.textContent = `${words.toLocaleString()} ${words === 1 ? "word" : "words"}`;
  if (!outline.isConnected) one("main")!.append(outline, count);
}

function present(): Promise<void> {
  const enhanced = enhance();
  survey();
  return enhanced;
}

landInText();
void present().then(landInText).then(showSought); // Drawings move what is under them.
document.addEventListener("refreshed", present);
document.addEventListener("previewed", present);

const PRIVATE = '[data-type="privateNote"] *, [data-type="privateBlock"] *';

/** As for a link's visitors, a footnote is private unless public text refers to it. */
function markPrivateFootnotes(): void {
  const cited = all(`.prose [data-type="footnoteRef"]:not(${PRIVATE})`).map((each) => each.dataset.label ?? one<HTMLAnchorElement>("a", each)!.hash.slice(1));
  for (const note of all('.prose .footnotes > li, .prose [data-type="footnote"] > button')) note.toggleAttribute("data-private", !cited.includes(note.dataset.label ?? note.id));
}

addEventListener("beforeprint", () => {
  markPrivateFootnotes();
  const closed = all<HTMLDetailsElement>(".prose details:not([open])");
  for (const toggle of closed) toggle.open = true;
  for (const image of all<HTMLImageElement>(".prose img")) image.loading = "eager";
  addEventListener("afterprint", () => closed.forEach((toggle) => (toggle.open = false)), { once: true });
});
