import { h, one } from "./dom";
import { popover } from "./floating";
import { attempt } from "./toast";

const COLUMNS = 9;
const NEWEST_WIDELY_DRAWN = 14;

/** `pick` gets null when the icon is to be removed. */
export async function pickEmoji(anchor: HTMLElement, pick: (emoji: string | null) => unknown): Promise<void> {
  const { default: groups } = await import("unicode-emoji-json/data-by-group.json");
  const emojis = groups.flatMap((group) => group.emojis).filter((emoji) => Number(emoji.emoji_version) <= NEWEST_WIDELY_DRAWN);
  const done = (emoji: string | null) => {
    close();
    void attempt(() => pick(emoji));
  };
  const grid = h("div", { class: "emoji-grid" });
  const input = h("input", { class: "input", placeholder: "Search", "aria-label": "Search emoji" });
  const draw = () => {
    const found = emojis.filter(({ name, emoji }) => name.toLowerCase().includes(input.value.trim().toLowerCase()) || emoji === input.value);
    const button = ({ name, emoji }: (typeof found)[0], index: number) =>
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
