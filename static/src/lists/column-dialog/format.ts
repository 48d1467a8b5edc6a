/** How a column's numbers are shown. */
import { field, selectOf } from "../../lib/dialog";
import { h } from "../../lib/dom";
import { formatted } from "../formats";
import type { NumberFormat } from "../types";
import type { Part } from "./parts";

const STYLES = {
  "": "As typed",
  number: "With separators",
  currency: "Money",
  percent: "Percentage",
  unit: "With a unit",
};
const MOST_DECIMALS = 8;

export interface FormatPart extends Part<NumberFormat | null> {
  /** Takes this one, unless one has been chosen. */
  suggest(format?: NumberFormat | null): void;
}

export function formatPart(start: NumberFormat | null): FormatPart {
  const style = selectOf("style", STYLES, start?.style ?? "");
  const symbol = h("input", { name: "symbol", value: start?.symbol, maxlength: 12, autocomplete: "off" });
  const decimals = h("input", {
    name: "decimals",
    type: "number",
    min: 0,
    max: MOST_DECIMALS,
    value: start?.decimals,
  });
  const symbolField = field("Symbol", symbol);
  const decimalsField = field("Decimals", decimals);
  const example = h("small", { role: "status" });
  const typed = (): NumberFormat | null => {
    if (!style.value) return null;
    const usual = style.value === "currency" ? symbol.placeholder : "";
    const sign = symbolField.hidden ? "" : symbol.value.trim() || usual;
    const places = decimals.value !== "" && decimals.validity.valid && { decimals: decimals.valueAsNumber };
    return { style: style.value as NumberFormat["style"], ...(sign && { symbol: sign }), ...places };
  };
  const adapt = () => {
    symbolField.hidden = style.value !== "currency" && style.value !== "unit";
    symbol.placeholder = style.value === "currency" ? "$" : "kg";
    symbol.required = style.value === "unit";
    decimalsField.hidden = decimals.disabled = !style.value;
    decimals.placeholder = style.value === "currency" ? "2" : "All";
    const format = typed();
    const number = style.value === "percent" ? 0.125 : 1234.5;
    example.textContent = format ? `${number} shows as ${formatted(number, format)}` : "";
  };
  const element = h(
    "fieldset",
    { class: "column-format" },
    field("Format", style),
    symbolField,
    decimalsField,
    example,
  );
  element.addEventListener("input", adapt);
  let isChosen = Boolean(start);
  element.addEventListener("change", () => {
    isChosen = true;
  });
  const suggest: FormatPart["suggest"] = (format) => {
    if (isChosen) return;
    style.value = format?.style ?? "";
    symbol.value = format?.symbol ?? "";
    decimals.value = String(format?.decimals ?? "");
    adapt();
  };
  adapt();
  return { element, typed, suggest, read: () => ({ format: typed() }) };
}
