/** Favourites and recents, for whatever is open. */
import { register } from "../lib/actions";
import { api } from "../lib/api";
import { one } from "../lib/dom";
import type { Item } from "../lib/menu";
import { commands } from "../lib/palette";
import { refresh } from "../lib/screen";

interface Marked {
  title: string;
  icon: string | null;
  typeIcon: string;
  url: string;
  place: string[];
}

const openAddress = () => one("#thing-bar")?.dataset.thing;

export async function setFavorite(thing: string, wanted: boolean): Promise<void> {
  await api(wanted ? "POST" : "DELETE", "/api/favorites", { thing });
  await refresh();
}

export function favoriteItem(thing: string): Item {
  const isOne = Boolean(one(`#favorites [data-thing="${thing}"]`));
  return {
    label: isOne ? "Remove from favourites" : "Add to favourites",
    icon: "star",
    keywords: "star favorite bookmark",
    run: () => setFavorite(thing, !isOne),
  };
}

export function recordView(thing: string): void {
  api("POST", "/api/recent", { thing }, { keepalive: true }).catch(() => {});
}

export async function recentItems(): Promise<Item[]> {
  const { things } = await api<{ things: Marked[] }>("GET", "/api/recent/all");
  return things.map(({ title, icon, typeIcon, url, place }) => ({
    label: title,
    emoji: icon,
    icon: typeIcon,
    hint: place.slice(-2).join(" / "),
    run: () => location.assign(url),
  }));
}

register({
  favorite: (button) =>
    setFavorite(button.closest("[data-thing]").dataset.thing, button.ariaPressed !== "true"),
});

commands.push(() => {
  const address = openAddress();
  return address ? [favoriteItem(address)] : [];
});

const opened = openAddress();
if (opened) recordView(opened);
