import { h, one } from "./dom";
import { popover } from "./floating";
import { attempt } from "./toast";

const COLUMNS = 9;

export interface Emoji {
  emoji: string;
  description: string;
  /** As in `:tada:`. */
  names: string[];
  tags: string[];
}

export const loadEmojis = async (): Promise<Emoji[]> => (await import("./emoji-list")).gemoji;

/** The best first: by a whole short name, by the start of one, and then by the start of any word. */
export function matchingEmojis(emojis: Emoji[], typed: string): Emoji[] {
  const query = typed.trim().toLowerCase();
  if (!query) return emojis;
  const spaced = (words: string) => ` ${words.replaceAll("_", " ").toLowerCase()}`;
  const tests: ((each: Emoji) => boolean)[] = [
    ({ names, emoji }) => names.includes(query) || emoji === query,
    ({ names }) => names.some((name) => name.startsWith(query)),
    ({ names, tags, description }) => spaced([...names, ...tags, description].join(" ")).includes(spaced(query)),
  ];
  const shortestFirst = emojis.toSorted((a, b) => a.names[0].length - b.names[0].length);
  return [...new Set(tests.flatMap((test) => shortestFirst.filter(test)))];
}

/** `pick` gets null when the icon is to be removed. */
export async function pickEmoji(anchor: HTMLElement, pick: (emoji: string | null) => unknown): Promise<void> {
  const emojis = await loadEmojis();
  const done = (emoji: string | null) => {
    close();
    void attempt(() => pick(emoji));
  };
  const grid = h("div", { class: "emoji-grid" });
  const input = h("input", { class: "input", placeholder: "Search", "aria-label": "Search emoji" });
  const draw = () => {
    const inside = emojis.filter(({ description }) => description.toLowerCase().includes(input.value.trim().toLowerCase()));
    const found = [...new Set([...matchingEmojis(emojis, input.value), ...inside])];
    const button = ({ description: name, emoji }: Emoji, index: number) =>
      h("button", { title: name, "aria-label": name, tabindex: index ? -1 : 0, onclick: () => done(emoji) }, emoji);
    grid.replaceChildren(...found.map(button));
  };
  input.addEventListener("input", draw);
  input.addEventListener("keydown", (event) => {
    if (event.key === "ArrowDown") one("button", grid)?.focus();
    else if (event.key === "Enter") one("button", grid)?.click();
    else return;
    event.preventDefault();
  });
  grid.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowLeft: -1, ArrowDown: COLUMNS, ArrowUp: -COLUMNS }[event.key];
    if (!step) return;
    event.preventDefault();
    const next = [...grid.children].indexOf(event.target as Element) + step;
    ((next < 0 ? input : grid.children[next]) as HTMLElement | undefined)?.focus();
  });
  draw();
  const remove = h("button", { class: "button quiet", onclick: () => done(null) }, "Remove");
  const picker = h("div", { class: "emoji-picker", role: "dialog", "aria-label": "Emoji" }, h("header", {}, input, remove), grid);
  const close = popover(picker, anchor);
  input.focus({ preventScroll: true });
}
