/** Find and replace in a document, and opening one at the words that were searched for. */
import { isolateHistory, redo, undo } from "@codemirror/commands";
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin } from "@codemirror/view";
import type { Span } from "../comments/anchors";
import { matchesIn } from "../finding/matching";
import { FindPanel, type Searchable } from "../finding/panel";
import { MARKED_MS, soughtIn, soughtWords } from "../finding/sought";

function markings() {
  const set = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (marks, { changes, effects }) =>
      effects.find((each) => each.is(set))?.value ?? marks.map(changes),
    provide: (own) => EditorView.decorations.from(own),
  });
  const mark = (view: EditorView, spans: Span[], current?: Span) => {
    const look = (span: Span) => Decoration.mark({ class: span === current ? "match current" : "match" });
    const ranges = spans.map((span) => look(span).range(span.from, span.to));
    view.dispatch({ effects: set.of(Decoration.set(ranges, true)) });
  };
  return { field, mark };
}

const matches = markings();
const sought = markings();

function select(view: EditorView, { from, to }: Span): void {
  const effects = EditorView.scrollIntoView(from, { y: "center" });
  view.dispatch({ selection: { anchor: from, head: to }, effects });
}

function searchable(view: EditorView): Searchable {
  return {
    element: view.dom,
    isEditable: () => true,
    matches: (pattern) => matchesIn(view.state.doc.toString(), pattern),
    selection() {
      const { from, to } = view.state.selection.main;
      return { from, to, text: view.state.sliceDoc(from, to) };
    },
    select: (span) => select(view, span),
    mark(spans, current) {
      // Redrawing the line would end a composition.
      if (!view.composing) matches.mark(view, spans, current);
    },
    replace: (changes) => view.dispatch({ changes, annotations: isolateHistory.of("full") }),
    undo: () => undo(view),
    redo: () => redo(view),
    focus: () => view.focus(),
  };
}

export function showSought(view: EditorView): void {
  const spans = soughtWords.length && view.dom.offsetParent ? soughtIn(view.state.doc.toString()) : [];
  if (!spans.length) return;
  select(view, { from: spans[0].from, to: spans[0].from });
  sought.mark(view, spans);
  setTimeout(() => sought.mark(view, []), MARKED_MS);
}

export const finding: Extension = [
  matches.field,
  sought.field,
  ViewPlugin.define((view) => {
    const panel = new FindPanel(searchable(view));
    return {
      update({ docChanged, selectionSet }) {
        if (docChanged || selectionSet) panel.changed(docChanged);
      },
    };
  }),
];
