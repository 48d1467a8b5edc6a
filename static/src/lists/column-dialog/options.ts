/** A select column's options: their names, colours and order. */
import { all, h, icon, iconButton } from "../../lib/dom";
import { openMenu } from "../../lib/menu";
import { COLORS, colorOf, HUES } from "../colors";
import type { Draft, Part } from "./parts";

/** An option's name as it is stored, if it is, and as it has been typed. */
export type OptionRow = [stored: string, typed: string, color?: string];

const capitalised = (word: string) => word[0].toUpperCase() + word.slice(1);

export const optionRows = (column: Draft) =>
  (column.options ?? []).map((option): OptionRow => [option, option, colorOf(column, option)]);

function colorButton(start: string): HTMLButtonElement {
  const button = h("button", { type: "button", class: "icon-button option-color", "aria-haspopup": "menu" });
  const paint = (color: string) => {
    button.value = color;
    button.title = button.ariaLabel = `Colour: ${color}`;
    button.style.setProperty("--tag", HUES[color]);
  };
  button.addEventListener("click", () => {
    const choose = (color: string) => () => {
      paint(color);
      button.dispatchEvent(new Event("change", { bubbles: true }));
    };
    const hint = (color: string) => (color === button.value ? "Chosen" : undefined);
    openMenu(
      button,
      COLORS.map((color) => ({
        label: capitalised(color),
        icon: "circle",
        hint: hint(color),
        run: choose(color),
      })),
    );
    for (const [index, dot] of all(".menu:popover-open .icon").slice(-COLORS.length).entries()) {
      dot.style.color = dot.style.fill = HUES[COLORS[index]];
    }
  });
  paint(start);
  return button;
}

function sortByDragging(rows: HTMLElement): void {
  let dragged: HTMLElement | null = null;
  rows.addEventListener("dragstart", ({ target }) => {
    dragged = target instanceof HTMLElement && target.matches(".grip") ? target.parentElement : null;
  });
  rows.addEventListener("dragover", (event) => {
    if (!dragged) return;
    event.preventDefault();
    const over = (event.target as Element).closest(".option-rows > div");
    if (!over || over === dragged) return;
    if (over.compareDocumentPosition(dragged) & Node.DOCUMENT_POSITION_FOLLOWING) over.before(dragged);
    else over.after(dragged);
  });
  rows.addEventListener("drop", (event) => dragged && event.preventDefault());
  rows.addEventListener("dragend", () => {
    dragged = null;
    rows.dispatchEvent(new Event("change", { bubbles: true }));
  });
}

export function optionsPart(start: OptionRow[]): Part<OptionRow[]> {
  const rows = h("div", { class: "option-rows" });
  const typed = () =>
    [...rows.children].map((row): OptionRow => {
      const [color, name] = all<HTMLInputElement>(".option-color, input", row);
      return [name.defaultValue, name.value, color.value];
    });
  const freeColor = () => {
    const used = typed().map(([, , color]) => color);
    return COLORS.find((color) => !used.includes(color)) ?? COLORS[used.length % COLORS.length];
  };
  const add = ([stored, text, color = freeColor()]: OptionRow = ["", ""]) => {
    const input = h("input", {
      class: "input",
      value: stored,
      "aria-label": "Option",
      maxlength: 200,
      autocomplete: "off",
    });
    input.value = text;
    input.addEventListener("keydown", (event) => {
      const beginsNext =
        event.key === "Enter" && !event.isComposing && !stored && input.value.trim() && !row.nextSibling;
      if (!beginsNext) return;
      event.preventDefault();
      add().focus();
    });
    const remove = () => {
      row.remove();
      more.focus();
    };
    // Moving the neighbour leaves the focus where it is.
    const row: HTMLElement = h(
      "div",
      {},
      h("span", { class: "grip", draggable: "true" }, icon("grip-vertical")),
      colorButton(color),
      input,
      iconButton({
        label: "Move up",
        icon: "arrow-up",
        run: () => row.previousSibling && row.after(row.previousSibling),
      }),
      iconButton({
        label: "Move down",
        icon: "arrow-down",
        run: () => row.nextSibling && row.before(row.nextSibling),
      }),
      iconButton({ label: "Remove the option", icon: "x", run: remove }),
    );
    rows.append(row);
    return input;
  };
  const more = h(
    "button",
    { type: "button", class: "button quiet", onclick: () => add().focus() },
    icon("plus"),
    "Add an option",
  );
  for (const each of start) add(each);
  sortByDragging(rows);
  const read = (): Draft => {
    const kept = typed().flatMap(([stored, text, color]) =>
      text.trim() ? { stored, name: text.trim(), color: color ?? COLORS[0] } : [],
    );
    const renamed = kept.filter(({ stored, name }) => stored && stored !== name);
    return {
      options: kept.map(({ name }) => name),
      renamed: Object.fromEntries(renamed.map(({ stored, name }) => [stored, name])),
      colors: Object.fromEntries(kept.map(({ name, color }) => [name, color])),
    };
  };
  return {
    element: h("fieldset", { class: "choices" }, h("legend", {}, "Options"), rows, more),
    typed,
    read,
  };
}
