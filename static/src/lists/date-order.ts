/** Whether 01/02/2025 has its day or its month first. */
import type { Cells, Column } from "./types";

type Order = "dmy" | "mdy";

const DAY_AND_MONTH = /^\s*(\d\d?)([-/.]) ?(\d\d?)(?!\d)/;
const ORDERS: Record<string, Order | undefined> = { day: "dmy", month: "mdy" };
/** Where the year is written first, the browser has no habit to go by. */
const browsers = ORDERS[new Intl.DateTimeFormat().formatToParts()[0].type];

/** That which the dates in these rows show between them, or else the browser's. With none, the server refuses to guess. */
export function dateOrderFor(columns: Column[], rows: Cells[]): Order | undefined {
  const keys = columns.filter(({ type }) => type === "date" || type === "datetime").map(({ key }) => key);
  const shown = new Set<Order>();
  let hasDots = false;
  for (const text of rows.flatMap((cells) => keys.map((key) => cells[key]))) {
    const found = typeof text === "string" && DAY_AND_MONTH.exec(text);
    if (!found) continue;
    const [first, second] = [Number(found[1]), Number(found[3])];
    if (first > 12 !== second > 12) shown.add(first > 12 ? "dmy" : "mdy");
    hasDots ||= found[2] === ".";
  }
  if (shown.size) return shown.size === 1 ? [...shown][0] : undefined;
  // 1.5.2027 is unlikely to come from someone who puts the month first.
  return hasDots && browsers === "mdy" ? undefined : browsers;
}
