/** Ctrl/Cmd-K. Each part of the product adds what can be found, and what can be done. */
import { choose } from "./dialog";
import { type Item, matching } from "./menu";

export const finders: ((query: string) => Promise<Item[]>)[] = [];
export const commands: (() => Item[])[] = [];

export function openPalette(): void {
  choose("Search, or type a command", async (query) => {
    // Commands must work when the server does not.
    const found = await Promise.all(finders.map((find) => find(query).catch(() => [])));
    return [...found.flat(), ...matching(commands.flatMap((list) => list()), query)];
  });
}
