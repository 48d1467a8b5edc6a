/** A formula is stored with its columns' keys, and shown with their names. */
import type { Column } from "../types";

/** A quoted text, or a column in brackets. Either may be unfinished. */
const PIECE = /"[^"]*"?|\[([^[\]]*)(\]?)/g;
const WORD = /[\p{L}_][\p{L}\p{N}_.]*$/u;

/** By key. No two are alike, and none has a bracket. */
export function namesOf(columns: Column[]): Map<string, string> {
  const names = new Map<string, string>();
  const taken = new Set<string>();
  for (const { key, label } of columns) {
    let name = label.replaceAll("[", "(").replaceAll("]", ")").trim();
    while (taken.has(name.toLowerCase())) name = `${name} (${key})`;
    taken.add(name.toLowerCase());
    names.set(key, name);
  }
  return names;
}

function withColumns(formula: string, change: (inside: string) => string | undefined): string {
  return formula.replace(PIECE, (piece, inside: string, end?: string) =>
    end ? `[${change(inside) ?? inside}]` : piece,
  );
}

export const withNames = (formula: string, names: Map<string, string>) =>
  withColumns(formula, (key) => names.get(key));

export function withKeys(formula: string, names: Map<string, string>): string {
  const keys = new Map([...names].map(([key, name]) => [name.toLowerCase(), key]));
  return withColumns(formula, (name) => keys.get(name.trim().toLowerCase()));
}

export interface Unfinished {
  /** What a completion replaces. */
  from: number;
  to: number;
  typed: string;
  inBrackets: boolean;
}

/** The name that is being typed at the caret. Inside a quoted text there is none. */
export function unfinishedAt(formula: string, caret: number): Unfinished | null {
  const before = formula.slice(0, caret);
  const after = formula.slice(caret);
  const last = [...before.matchAll(PIECE)].at(-1);
  if (last && last.index + last[0].length === caret) {
    const isOpenText = last[1] === undefined && !/^".*"$/s.test(last[0]);
    if (isOpenText) return null;
    const rest = /^[^[\]"]*\]/.exec(after)?.[0] ?? "";
    if (last[2] === "")
      return { from: last.index, to: caret + rest.length, typed: last[1], inBrackets: true };
  }
  const typed = WORD.exec(before)?.[0] ?? "";
  const rest = typed && (/^[\p{L}\p{N}_]*\(?/u.exec(after)?.[0] ?? "");
  return { from: caret - typed.length, to: caret + rest.length, typed, inBrackets: false };
}

/** The function whose parentheses the caret is in. */
export function functionAt(formula: string, caret: number): string {
  const open: string[] = [];
  for (const [piece, name] of formula
    .slice(0, caret)
    .replace(PIECE, " ")
    .matchAll(/([\w.]*)\(|\)/g)) {
    if (piece === ")") open.pop();
    else open.push(name.toUpperCase());
  }
  return open.filter(Boolean).at(-1) ?? "";
}
