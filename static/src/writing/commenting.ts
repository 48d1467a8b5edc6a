/** Lets comments quote and mark the source in a document's editor. */
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin } from "@codemirror/view";
import { editors, type Mark, type Surface } from "../comments/surfaces";

const MARKED = Decoration.mark({ class: "commented" });
const CHOSEN = Decoration.mark({ class: "commented chosen" });

const setMarks = StateEffect.define<Mark[]>();

const decorated = (marks: Mark[]) =>
  Decoration.set(
    marks.map(({ from, to, chosen }) => (chosen ? CHOSEN : MARKED).range(from, to)),
    true,
  );

const marksField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { changes, effects }) {
    const given = effects.find((effect) => effect.is(setMarks));
    return given ? decorated(given.value) : marks.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

function surfaceOf(view: EditorView): Surface {
  return {
    text: view.state.doc.toString(),
    selection: () => (view.state.selection.main.empty ? undefined : view.state.selection.main),
    mark(marks) {
      // Redrawing the line would end a composition. The marks move along by themselves meanwhile.
      if (!view.composing && (marks.length || view.state.field(marksField).size))
        view.dispatch({ effects: setMarks.of(marks) });
    },
    covers({ from, to }, x, y) {
      const at = view.posAtCoords({ x, y });
      return at !== null && at >= from && at < to;
    },
    reveal: ({ from }) => view.dispatch({ effects: EditorView.scrollIntoView(from, { y: "center" }) }),
  };
}

const announce = () => document.dispatchEvent(new Event("source-changed"));

export const commenting = (holder: Element): Extension => [
  marksField,
  ViewPlugin.define((view) => {
    editors.set(holder, () => surfaceOf(view));
    return { update: ({ docChanged }) => void (docChanged && announce()) };
  }),
];
