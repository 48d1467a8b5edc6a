/** Links to a place in a text. `richtext/anchors.py` gives the same names. */
import { all, iconButton } from "../lib/dom";
import { copy } from "../lib/toast";
import { unfold } from "./revealing";

const ID_PREFIX = "text-";
const LONGEST = 100;

export function slug(text: string): string {
  const words = text.toLowerCase().replace(/[^\p{L}\p{N}_\s-]/gu, "");
  const joined = words.replace(/[\s-]+/g, "-").replace(/^-/, "");
  return [...joined].slice(0, LONGEST).join("").replace(/-$/, "");
}

/** The names that a fragment may mean: it can be a name, or the id of the element that has the name. */
export function namesIn(hash: string): string[] {
  const fragment = new URLSearchParams(`at=${hash.slice(1).replace(/[&+]/g, "")}`).get("at") ?? "";
  const name = slug(fragment.slice(fragment.lastIndexOf("#") + 1));
  return name.startsWith(ID_PREFIX) ? [name, name.slice(ID_PREFIX.length)] : [name];
}

export function landOn(target: Element): void {
  unfold(target);
  target.scrollIntoView();
  const wash = getComputedStyle(target).getPropertyValue("--marker");
  target.animate({ backgroundColor: [wash, wash, "transparent"] }, 1800);
}

/** In the server's HTML. An editor finds the place in its own document. */
export function landInText(): void {
  const named = location.hash ? namesIn(location.hash) : [];
  const target = named.map((name) => document.getElementById(ID_PREFIX + name)).find(Boolean);
  if (target?.closest(".prose")) landOn(target.closest("h1, h2, h3, h4, h5, h6") ?? target);
}

export const copyLinkTo = (name: string) => copy(`${location.origin}${location.pathname}#${name}`);

export function offerHeadingLinks(): void {
  const headings =
    "#editor > .prose :is(h1, h2, h3, h4, h5, h6)[id]:not([data-type='pageEmbed'] *, [data-type='listView'] *)";
  for (const heading of all(`${headings}:not(:has(button))`)) {
    const run = () => copyLinkTo(heading.id.slice(ID_PREFIX.length));
    heading.ariaLabel = heading.textContent;
    heading.append(iconButton({ label: "Copy a link to this heading", icon: "link", run }));
  }
}

addEventListener("hashchange", landInText);
