/** Counts a text's words. Of a text that is being written, only the blocks that have changed are read again. */
import { all } from "../lib/dom";

const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{M}](?:['’.-](?=[\p{L}\p{N}]))?)+/gu;
const LINES = "p, h1, h2, h3, h4, h5, h6";
const NOT_WORDS =
  'button, label, pre, textarea, [data-type$="Block"], [data-type="pageEmbed"], [data-type="listView"]';
/** As in a document's count, a formula is one word, and a footnote's number none. */
const STAND_INS: Record<string, string> = { mathInline: "x", footnoteRef: "", privateNote: "" };

const counts = new WeakMap<Node, number>();
const observer = new MutationObserver(forget);

function forget(changes: MutationRecord[]): void {
  for (const { target } of changes) {
    for (let node: Node | null = target; node; node = node.parentNode) counts.delete(node);
  }
}

function shownBy(node: Node): string | null {
  if (!(node instanceof HTMLElement)) return node.textContent;
  return node.localName === "br" ? " " : (STAND_INS[node.dataset.type ?? ""] ?? node.textContent);
}

function wordsInLine(line: Element): number {
  if (line.closest(NOT_WORDS)) return 0;
  const text = [...line.childNodes].map(shownBy);
  return text.join("").match(WORD)?.length ?? 0;
}

function wordsInBlock(block: Element): number {
  const lines = block.matches(LINES) ? [block] : all(LINES, block);
  const words = lines.reduce((sum, line) => sum + wordsInLine(line), 0);
  counts.set(block, words);
  return words;
}

export function wordsIn(prose: HTMLElement): number {
  forget(observer.takeRecords());
  observer.observe(prose, { childList: true, characterData: true, subtree: true });
  return [...prose.children].reduce((sum, block) => sum + (counts.get(block) ?? wordsInBlock(block)), 0);
}
