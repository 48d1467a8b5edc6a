/** Each line of Markdown runs the way that its first letter does. Code and JSON run left to right. */
import { language, syntaxTree } from "@codemirror/language";
import type { EditorState, Extension, Line, Range } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import { directionOf } from "../lib/direction";

const RIGHT_TO_LEFT = Decoration.line({ attributes: { dir: "rtl" } });
const TICKED_TASK = /^[\s>]*(?:[-*+]|\d+[.)]) +\[[xX]\]/;

function runsRightToLeft(state: EditorState, { text, to }: Line): boolean {
  if (directionOf(text.replace(TICKED_TASK, "")) !== "rtl") return false;
  return !["CodeText", "CodeBlock", "FencedCode"].includes(syntaxTree(state).resolveInner(to, -1).name);
}

const lines = EditorView.decorations.of(({ state, viewport }) => {
  if (state.facet(language)?.name !== "markdown") return Decoration.none;
  const found: Range<Decoration>[] = [];
  for (let at = viewport.from; at <= viewport.to; ) {
    const line = state.doc.lineAt(at);
    if (runsRightToLeft(state, line)) found.push(RIGHT_TO_LEFT.range(line.from));
    at = line.to + 1;
  }
  return Decoration.set(found);
});

export const directions: Extension = [lines, EditorView.perLineTextDirection.of(true)];
