const TOKENS = /"[^"]*"|<[^<>]*>|[,;\n]|[^\s,;<]+/g;

export const isAddress = (text: string) => /^[^\s@]+@[^\s@]+\.[^\s@]+$/.test(text);

/**
 * The email addresses in a text, separated by commas, spaces or lines, or written as `Name <address>`.
 * Words that belong to no address are given too, so that they are refused and not dropped in silence.
 */
export function addressesIn(text: string): string[] {
  const found: string[] = [];
  let words: string[] = [];
  function keepWords(): void {
    if (words.length) found.push(words.join(" "));
    words = [];
  }
  for (const token of text.match(TOKENS) ?? []) {
    if (token.startsWith("<")) {
      words = [];
      found.push(token.slice(1, -1).trim());
    } else if (",;\n".includes(token)) {
      keepWords();
    } else if (token.includes("@") && !token.startsWith('"')) {
      keepWords();
      found.push(token);
    } else {
      words.push(token);
    }
  }
  keepWords();
  return [...new Set(found)];
}
