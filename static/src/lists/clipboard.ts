/** Blocks of cells as spreadsheets put them on the clipboard: tabs between cells, and quotes where needed. */
import { quoted } from "./cells";

const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))([\t\n]|$)/y;

export function readBlock(pasted: string): string[][] {
  const text = pasted.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const block: string[][] = [[]];
  CELL.lastIndex = 0;
  for (;;) {
    const [whole, inQuotes, plain, end] = CELL.exec(text)!;
    // A spreadsheet quotes only what needs it. Other quotes belong to the text.
    block.at(-1)!.push(plain ?? (/["\t\n]/.test(inQuotes) ? inQuotes.replaceAll('""', '"') : whole.slice(0, inQuotes.length + 2)));
    if (!end) return block;
    if (end === "\n") block.push([]);
  }
}

export const writeBlock = (block: string[][]) => block.map((row) => row.map((text) => (/[\t\n]|^"/.test(text) ? quoted(text) : text)).join("\t")).join("\n");
