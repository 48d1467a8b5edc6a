/** Find and replace in a page. */
import { type Editor, Extension } from "@tiptap/core";
import type { Node } from "@tiptap/pm/model";
import type { Transaction } from "@tiptap/pm/state";
import { Transform } from "@tiptap/pm/transform";
import type { Span } from "../comments/anchors";
import { ATOM, type Match, matchesIn, type Replacement } from "../finding/matching";
import { FindPanel, type Searchable } from "../finding/panel";
import { showSought } from "../reading/arriving";
import { reveal } from "../reading/revealing";
import { dispatchAlone } from "./undoing";

function matches(doc: Node, pattern: RegExp): Match[] {
  const found: Match[][] = [];
  doc.descendants((node, position) => {
    if (!node.isTextblock) return true;
    const text = node.children.map((child) => child.text ?? ATOM.repeat(child.nodeSize)).join("");
    found.push(matchesIn(text, pattern, position + 1));
    return false;
  });
  return found.flat();
}

/** What a match and its replacement have alike at their ends stays, so each part keeps its own marks. */
function replace(tr: Transform, { from, to, insert }: Replacement): void {
  const old = [...tr.doc.textBetween(from, to)];
  const next = [...insert];
  let start = from;
  let end = to;
  while (old.length && old[0] === next[0]) {
    start += old[0].length;
    old.shift();
    next.shift();
  }
  while (old.length && old.at(-1) === next.at(-1)) {
    end -= old[old.length - 1].length;
    old.pop();
    next.pop();
  }
  const marks = tr.doc.nodeAt(old.length ? start : Math.max(from, start - 1))?.marks;
  if (next.length) tr.replaceWith(start, end, tr.doc.type.schema.text(next.join(""), marks));
  else tr.delete(start, end);
}

/** With one step for each block, as plugins take time by the square of a transaction's steps. */
function replaceByBlock(tr: Transaction, replacements: Replacement[]): void {
  for (let next = replacements.length - 1; next >= 0; ) {
    const $last = tr.doc.resolve(replacements[next].to);
    const start = $last.start();
    const block = new Transform($last.parent);
    let first = $last.pos;
    for (; next >= 0 && replacements[next].from >= start; next--) {
      const { from, to, insert } = replacements[next];
      replace(block, { from: from - start, to: to - start, insert });
      first = from;
    }
    const end = block.doc.content.size - ($last.end() - $last.pos);
    tr.replaceWith(first, $last.pos, block.doc.content.cut(first - start, end));
  }
}

function searchable(editor: Editor): Searchable {
  const { view } = editor;
  const rangeOf = ({ from, to }: Span) => {
    const range = new Range();
    const start = view.domAtPos(from, 1);
    const end = view.domAtPos(to, -1);
    range.setStart(start.node, start.offset);
    range.setEnd(end.node, end.offset);
    return range;
  };
  return {
    element: view.dom,
    isEditable: () => editor.isEditable,
    matches: (pattern) => matches(view.state.doc, pattern),
    selection() {
      const { from, to } = view.state.selection;
      return { from, to, text: view.state.doc.textBetween(from, to, "\n", "\n") };
    },
    select(span) {
      editor.commands.setTextSelection(span);
      reveal(rangeOf(span));
    },
    mark(spans, current) {
      const others = spans.filter((span) => span !== current);
      CSS.highlights?.set("match", new Highlight(...others.map(rangeOf)));
      CSS.highlights?.set("current-match", new Highlight(...(current ? [rangeOf(current)] : [])));
    },
    replace(replacements) {
      const { tr } = view.state;
      replaceByBlock(tr, replacements);
      dispatchAlone(view, tr.setMeta("preventAutolink", true));
    },
    undo: () => editor.commands.undo(),
    redo: () => editor.commands.redo(),
    focus: () => view.focus(),
  };
}

export const Finding = Extension.create({
  name: "finding",
  onBeforeCreate() {
    // "create" comes a moment after the editor can be typed in.
    this.editor.on("mount", ({ editor }) => {
      const panel = new FindPanel(searchable(editor));
      editor.on("transaction", ({ transaction: { docChanged, selectionSet } }) => {
        if (docChanged || selectionSet) panel.changed(docChanged);
      });
    });
  },
  onCreate: showSought,
});
