/** Markdown that looks like a page. Only its looks change: every character stays where it was typed. */
import { defineLanguageFacet, HighlightStyle, Language, syntaxHighlighting, syntaxTree } from "@codemirror/language";
import { EditorSelection, type Range } from "@codemirror/state";
import { type Command, Decoration, EditorView, keymap, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { GFM, type MarkdownConfig, parser } from "@lezer/markdown";

const wikilinks: MarkdownConfig = {
  defineNodes: [{ name: "WikiLink", style: tags.link }],
  parseInline: [{
    name: "WikiLink",
    before: "Link",
    parse(context, next, at) {
      const link = next === 91 && /^\[\[[^[\]\n]+\]\]/.exec(context.slice(at, Math.min(at + 600, context.end)));
      return link ? context.addElement(context.elt("WikiLink", at, at + link[0].length)) : -1;
    },
  }],
};

const looks = HighlightStyle.define([
  { tag: tags.emphasis, fontStyle: "italic" },
  { tag: [tags.strong, tags.heading], fontWeight: "650" },
  { tag: tags.strikethrough, textDecoration: "line-through" },
  { tag: tags.link, color: "var(--accent)" },
  { tag: tags.monospace, class: "mono" },
  { tag: [tags.processingInstruction, tags.url, tags.labelName, tags.contentSeparator, tags.atom, tags.comment], class: "markup" },
]);

const BLOCK_CLASSES: Record<string, string> = { FencedCode: "code", CodeBlock: "code", Table: "table", HTMLBlock: "table", Blockquote: "quote" };

const blocks = EditorView.decorations.of((view) => {
  const { doc } = view.state;
  const { from, to } = view.viewport;
  const marks: Range<Decoration>[] = [];
  syntaxTree(view.state).iterate({
    from,
    to,
    enter(node) {
      const name = BLOCK_CLASSES[node.name] ?? node.name.match(/^(?:ATX|Setext)Heading(\d)/)?.[1].replace(/^/, "h") ?? (node.name === "ListMark" && "item");
      const [first, last] = [doc.lineAt(Math.max(node.from, from)), doc.lineAt(Math.min(node.to, to))];
      for (let line = first.number; name && line <= last.number; line++) marks.push(Decoration.line({ class: `line-${name}` }).range(doc.line(line).from));
    },
  });
  return Decoration.set(marks, true);
});

const LIST_START = /^([\s>]*?)(?:([-*+] +|(\d{1,9})([.)] +))(\[[ xX]\] )?|> ?(?![\s>]*(?:[-*+>]|\d+[.)]) ))/;

/** Enter in a list or quote starts the next item. On an empty item it ends the list. */
const continueList: Command = (view) => {
  const { head, empty } = view.state.selection.main;
  const line = view.state.doc.lineAt(head);
  const found = LIST_START.exec(line.text);
  if (!empty || !found || head < line.from + found[0].length || /Code/.test(syntaxTree(view.state).resolveInner(head, -1).name)) return false;
  const [start, indent, , number, after] = found;
  const next = (number ? `${indent}${Number(number) + 1}${after}${found[5] ?? ""}` : start).replace(/\[[xX]\] $/, "[ ] ");
  if (line.text === start) view.dispatch({ changes: { from: line.from, to: line.to, insert: "\n" }, selection: { anchor: line.from + 1 }, userEvent: "input" });
  else view.dispatch(view.state.replaceSelection(`\n${next}`), { scrollIntoView: true, userEvent: "input" });
  return true;
};

const wrapIn = (mark: string): Command => (view) => {
  const { state } = view;
  const size = mark.length;
  const change = state.changeByRange(({ from, to }) => {
    const wrapped = from >= size && state.sliceDoc(from - size, from) === mark && state.sliceDoc(to, to + size) === mark;
    const changes = wrapped ? [{ from: from - size, to: from }, { from: to, to: to + size }] : [{ from, insert: mark }, { from: to, insert: mark }];
    const shift = wrapped ? -size : size;
    return { changes, range: EditorSelection.range(from + shift, to + shift) };
  });
  view.dispatch(change, { userEvent: "input" });
  return true;
};

export const markdown = [
  new Language(defineLanguageFacet(), parser.configure([GFM, wikilinks]), [], "markdown"),
  syntaxHighlighting(looks),
  blocks,
  placeholder("Write in Markdown…"),
  EditorView.contentAttributes.of({ spellcheck: "true" }),
  keymap.of([
    { key: "Enter", run: continueList },
    { key: "Enter", run: (view) => (view.dispatch(view.state.replaceSelection("\n"), { scrollIntoView: true, userEvent: "input" }), true) },
    { key: "Mod-b", run: wrapIn("**") },
    { key: "Mod-i", run: wrapIn("_") },
    { key: "Mod-e", run: wrapIn("`") },
  ]),
];
