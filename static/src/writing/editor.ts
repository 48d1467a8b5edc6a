import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { Annotation, EditorState, type Extension, Transaction } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap } from "@codemirror/view";
import { directions } from "./direction";
import { finding, showSought } from "./finding";

const fromServer = Annotation.define<boolean>();
const endsLinesWithCrlf = (text: string) => text.includes("\r\n") && !/(?<!\r)\n/.test(text);

/** A text editor that gives back exactly what it was given, line ends included. */
export class SourceEditor {
  readonly view: EditorView;
  private crlf = false;

  constructor(parent: HTMLElement, text: string, extensions: Extension, changed: () => void) {
    parent.replaceChildren();
    this.view = new EditorView({
      parent,
      doc: this.inside(text),
      extensions: [
        extensions,
        history(),
        finding,
        directions,
        highlightActiveLine(),
        keymap.of([...defaultKeymap.filter(({ key }) => key !== "Shift-Mod-k"), ...historyKeymap]),
        EditorState.lineSeparator.of("\n"),
        EditorView.clipboardInputFilter.of((pasted) => pasted.replace(/\r\n?/g, "\n")),
        EditorView.lineWrapping,
        EditorView.scrollMargins.of(() => ({ top: 60, bottom: 90 })),
        EditorView.contentAttributes.of({ "aria-label": "Text", tabindex: "0" }),
        EditorView.updateListener.of(({ transactions }) => transactions.some((each) => each.docChanged && !each.annotation(fromServer)) && changed()),
      ],
    });
    showSought(this.view);
  }

  private inside(text: string): string {
    this.crlf = endsLinesWithCrlf(text);
    return this.crlf ? text.replaceAll("\r\n", "\n") : text;
  }

  read(): string {
    return this.view.state.doc.sliceString(0, undefined, this.crlf ? "\r\n" : "\n");
  }

  /** Changes only the stretches that differ, so that the caret and the undo history keep their places. */
  show(text: string): void {
    if (text === this.read()) return;
    const [old, next] = [this.view.state.doc.toString(), this.inside(text)];
    const { head } = this.view.state.selection.main;
    // Where the caret's surroundings can be found again, the two sides of it are compared apart.
    const near = old.slice(Math.max(0, head - 40), head);
    const found = near && next.indexOf(near) === next.lastIndexOf(near) ? next.indexOf(near) : -1;
    const [cut, nextCut] = found < 0 ? [0, 0] : [head, found + near.length];
    const changes = [difference(old.slice(0, cut), next.slice(0, nextCut), 0), difference(old.slice(cut), next.slice(nextCut), cut)];
    const selection = found < 0 || !this.view.state.selection.main.empty ? undefined : { anchor: nextCut };
    this.view.dispatch({ changes, selection, annotations: [fromServer.of(true), Transaction.addToHistory.of(false)] });
  }
}

function difference(old: string, next: string, offset: number) {
  const shortest = Math.min(old.length, next.length);
  let [head, tail] = [0, 0];
  while (head < shortest && old[head] === next[head]) head++;
  while (head + tail < shortest && old.at(-1 - tail) === next.at(-1 - tail)) tail++;
  return { from: offset + head, to: offset + old.length - tail, insert: next.slice(head, next.length - tail) };
}
