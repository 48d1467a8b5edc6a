import { json as language, jsonParseLinter } from "@codemirror/lang-json";
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting, syntaxTree } from "@codemirror/language";
import { type Diagnostic, linter, lintGutter } from "@codemirror/lint";
import { EditorView, lineNumbers, showPanel } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { h } from "../lib/dom";

const looks = HighlightStyle.define([
  { tag: tags.propertyName, class: "hljs-attr" },
  { tag: tags.string, class: "hljs-string" },
  { tag: tags.number, class: "hljs-number" },
  { tag: [tags.bool, tags.null], class: "hljs-literal" },
]);

export function faults(view: EditorView): Diagnostic[] {
  return jsonParseLinter()(view).map((fault) => {
    let at = fault.from;
    // Browsers leave the position out of some messages.
    if (!at) syntaxTree(view.state).iterate({ enter: (node) => void (node.type.isError && (at ||= node.from)) });
    const message = fault.message.replace(/( in JSON)? at (position|line) .*|, (\.\.\.)?".*is not valid JSON$/s, "");
    return { ...fault, from: at, to: Math.min(at + 1, view.state.doc.length), message };
  });
}

const verdict = h("button", { class: "json-fault", hidden: true });

function check(view: EditorView): Diagnostic[] {
  const found = faults(view);
  verdict.hidden = !found.length;
  for (const { from, message } of found) {
    const line = view.state.doc.lineAt(from);
    verdict.textContent = `Line ${line.number}, column ${from - line.from + 1}: ${message}`;
    verdict.onclick = () => (view.dispatch({ selection: { anchor: Math.min(from, view.state.doc.length) }, scrollIntoView: true }), view.focus());
  }
  return found;
}

export const json = [
  language(),
  syntaxHighlighting(looks),
  lineNumbers(),
  lintGutter(),
  linter(check, { delay: 300 }),
  showPanel.of(() => ({ dom: h("div", { role: "status" }, verdict) })),
  bracketMatching(),
  indentOnInput(),
];
