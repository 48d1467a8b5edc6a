/** The colours of a select column's options. */
import type { Column } from "./types";

export const HUES: Record<string, string> = {
  gray: "#7a8b99",
  yellow: "#d08a1d",
  green: "#2f9e6e",
  blue: "#3f7fd6",
  purple: "#9b59c7",
  pink: "#d6558a",
  red: "#d9573b",
  teal: "#1fa2ad",
  olive: "#8a9a2b",
};
export const COLORS = Object.keys(HUES);

export function colorOf({ colors, options }: Pick<Column, "colors" | "options">, option: string): string {
  if (colors && Object.hasOwn(colors, option)) return colors[option];
  return COLORS[Math.max(0, options?.indexOf(option) ?? 0) % COLORS.length];
}
