/** Ctrl/Cmd-K. Each part of the product adds what can be found, and what can be done. */
import { choose } from "./dialog";
import { type Item, matching } from "./menu";

export const finders: ((query: string) => Promise<Item[]>)[] = [];
export const commands: (() => Item[])[] = [];

export function openPalette(): void {
  choose("Search, or type a command", async (query) => {
    // Commands must work when the server does not.
    const found = await Promise.all(finders.map((find) => find(query).catch(() => [])));
    const offered = matching(commands.flatMap((list) => list()), query);
    // A command that is being typed out comes before pages that merely mention its words.
    const meant = offered.filter(({ label }) => query.length > 3 && label.toLowerCase().startsWith(query.toLowerCase()));
    const titled = found.flat().filter(({ label }) => label.toLowerCase().startsWith(query.toLowerCase()));
    return [...new Set([...titled, ...meant, ...found.flat(), ...offered])];
  });
}
