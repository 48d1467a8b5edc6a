/** Loaded only where there is code. */
import { common, createLowlight } from "lowlight";

const lowlight = createLowlight(common);
const LONGEST = 50_000;

export interface Token {
  text: string;
  classes: string;
}

export const languages = lowlight.listLanguages();

export function tokens(language: string, code: string): Token[] {
  if (!lowlight.registered(language) || code.length > LONGEST) return [{ text: code, classes: "" }];
  const flatten = (node: any, classes: string): Token[] =>
    node.type === "text"
      ? [{ text: node.value, classes }]
      : node.children.flatMap((child: unknown) => flatten(child, node.properties?.className?.join(" ") ?? classes));
  return flatten(lowlight.highlight(language, code), "");
}
