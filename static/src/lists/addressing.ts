/** The view and the row that are shown, in the browser's history. A run of rows has one entry, so Back closes them. */

export interface ShownRow {
  listId: string;
  id: string;
  /** A page's address does not name the row beside it. */
  isInAddress: boolean;
}

type How = "pushState" | "replaceState";

/** Going back may only move a frame in the page, which is not reported. */
const LONGEST_RETURN_MS = 1000;

let shown: ShownRow | undefined;
let hash = location.hash;
/** While the browser is on its way back from a closed row's entry: what to write once it is there. */
let waiting: (() => void)[] | undefined;
let giveUp = 0;
let follow = (_row?: ShownRow) => {};

/** The entry before this one is the same screen, without a row. */
const isAddedForRow = (): boolean => Boolean(history.state?.isAdded);

function write(how: How, state: object | null, row?: ShownRow, address: URL | string = location.href): void {
  const url = new URL(address);
  if (row?.isInAddress) url.searchParams.set("row", row.id);
  else url.searchParams.delete("row");
  history[how](state, "", url);
  hash = location.hash;
}

function inTurn(work: () => void): void {
  if (waiting) waiting.push(() => inTurn(work));
  else work();
}

function returned(): void {
  const works = waiting ?? [];
  clearTimeout(giveUp);
  waiting = undefined;
  for (const work of works) work();
}

/** Whoever has come by a link to the row goes back to where that was. */
export function noteRow(row: ShownRow): void {
  inTurn(() => {
    const hasEntry = shown || history.state?.row || new URLSearchParams(location.search).has("row");
    shown = row;
    write(hasEntry ? "replaceState" : "pushState", { row, isAdded: !hasEntry || isAddedForRow() }, row);
  });
}

export function noteNoRow(): void {
  inTurn(() => {
    if (!shown) return;
    shown = undefined;
    const isAdded = isAddedForRow();
    write("replaceState", isAdded ? history.state : null);
    if (!isAdded) return;
    waiting = [];
    giveUp = window.setTimeout(returned, LONGEST_RETURN_MS);
    history.back();
  });
}

/** An open row's entry stays the last. */
export function noteView(viewId: string, how: How): void {
  inTurn(() => {
    const url = new URL(location.href);
    if (url.searchParams.get("view") === viewId) return;
    url.searchParams.set("view", viewId);
    if (!shown) return history[how](history.state?.row ? history.state : null, "", url);
    write(isAddedForRow() ? "replaceState" : how, null, undefined, url);
    write("pushState", { row: shown, isAdded: true }, shown);
  });
}

/** `show` is told the row that Back or Forward has led to, if any. */
export function onArrival(show: typeof follow): void {
  follow = show;
}

addEventListener("popstate", () => {
  const row: ShownRow | undefined = history.state?.row;
  if (waiting) return returned();
  // A link to a heading leaves the row open.
  if (shown && !row && location.hash !== hash) return write("replaceState", { row: shown }, shown);
  [shown, hash] = [row, location.hash];
  follow(row);
});
