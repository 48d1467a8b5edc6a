/** Numbers in their column's format, with the reader's own separators. */
import type { NumberFormat } from "./types";

const writers = new Map<string, Intl.NumberFormat>();

function writerFor({
  style,
  decimals = style === "currency" ? 2 : undefined,
}: NumberFormat): Intl.NumberFormat {
  const options: Intl.NumberFormatOptions = {
    style: style === "percent" ? "percent" : "decimal",
    minimumFractionDigits: decimals ?? 0,
    maximumFractionDigits: decimals ?? 20,
  };
  const key = JSON.stringify(options);
  const writer = writers.get(key) ?? new Intl.NumberFormat([], options);
  writers.set(key, writer);
  return writer;
}

export function formatted(number: number, format: NumberFormat): string {
  const digits = writerFor(format).format(Math.abs(number));
  const sign = number < 0 && digits !== writerFor(format).format(0) ? "-" : "";
  return sign + withSymbol(digits, format);
}

export function withSymbol(digits: string, { style, symbol = "" }: NumberFormat): string {
  if (style === "currency") return `${symbol}${/\p{L}$/u.test(symbol) ? " " : ""}${digits}`;
  if (style === "unit") return `${digits}${/^\p{L}/u.test(symbol) ? " " : ""}${symbol}`;
  return digits;
}

/** Multiplying would make 7.000000000000001 of 0.07. */
export function inPercent(share: number): number {
  const [digits, exponent] = share.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + 2}`);
}
