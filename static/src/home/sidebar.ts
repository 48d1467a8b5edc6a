/** The sidebar's sections: folding them, showing all their rows, and adding to them. */
import { register } from "../lib/actions";
import { one } from "../lib/dom";
import { type Entry, openMenu } from "../lib/menu";
import { rememberAmong } from "../lib/screen";
import { copy } from "../lib/toast";
import { favoriteItem } from "./marks";

export type Section = "workspace" | "private";

/** Each room adds what can be made in a section. */
export const sectionEntries: ((section: Section) => Entry[])[] = [];

export const sectionOf = (element: HTMLElement) =>
  element.closest<HTMLElement>("[data-section]")?.dataset.section;

/** What anyone who can open a row may do with it. */
export function readerEntries(row: HTMLElement): Entry[] {
  const { thing } = row.dataset;
  const link = one<HTMLAnchorElement>("a", row);
  if (!thing || !link) return [];
  return [favoriteItem(thing), { label: "Copy link", icon: "link", run: () => copy(link.href) }];
}

/** A heading that waits at the foot, away from its rows, leads to them instead. */
function fold(button: HTMLElement): void {
  const section = sectionOf(button);
  const heading = button.closest(".room-heading");
  if (!section || !heading) return;
  const rows = heading.nextElementSibling;
  const isWaiting = rows && rows.getBoundingClientRect().top > heading.getBoundingClientRect().bottom + 1;
  const folds = button.ariaExpanded === "true" && !isWaiting;
  button.ariaExpanded = String(!folds);
  rememberAmong("folded", section, folds);
  if (!folds) rows?.scrollIntoView({ block: "center" });
}

function showAll(button: HTMLElement): void {
  const rows = button.closest<HTMLElement>("[data-capped]");
  if (!rows?.dataset.capped) return;
  rememberAmong("unrolled", rows.dataset.capped, rows.toggleAttribute("data-all"));
}

function offerAdding(button: HTMLElement): void {
  const entries = sectionEntries.flatMap((entriesFor) => entriesFor(sectionOf(button) as Section));
  openMenu(button, entries);
}

register({
  fold,
  "show-all": showAll,
  "add-to-section": offerAdding,
  "thing-menu": (button) => openMenu(button, readerEntries(button.closest("[data-thing]"))),
});
