/** The column dialog has a part for each kind of setting. */
import type { Column } from "../types";

/** A column as it is sent. */
export type Draft = Partial<Column> & { renamed?: Record<string, string>; reverseLabel?: string };

export interface Part<Typed> {
  element: HTMLElement;
  /** As it is on the screen, to be kept until it is sent. */
  typed(): Typed;
  /** Throws an ApiError if something is missing. */
  read(): Draft;
}

export function setChoices(
  select: HTMLSelectElement,
  choices: [value: string, label: string][],
  chosen: string,
): void {
  select.replaceChildren(
    ...choices.map(([value, label]) => new Option(label, value, false, value === chosen)),
  );
}
