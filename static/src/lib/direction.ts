/** Which way a text runs. */
export type Direction = "ltr" | "rtl";

const STRONG = /[\p{L}\u200e\u200f\u061c]/u;
const RIGHT_TO_LEFT =
  /[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufeff\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

/** That of its first letter or direction mark, if it has one. */
export function directionOf(text: string): Direction | undefined {
  const first = STRONG.exec(text)?.[0];
  if (!first) return undefined;
  return RIGHT_TO_LEFT.test(first) ? "rtl" : "ltr";
}
