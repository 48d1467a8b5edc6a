/** Tab, Shift-Tab and Enter in a block of code. */
import { type Editor, Extension } from "@tiptap/core";
import { TextSelection } from "@tiptap/pm/state";

const INDENT = "  ";

function isInCode({ state }: Editor): boolean {
  const { $from, $to } = state.selection;
  return Boolean($from.parent.type.spec.code) && $from.sameParent($to);
}

/** The last first, so that changing one does not move the others. */
function selectedLines({ state }: Editor): { start: number; text: string }[] {
  const { $from, from, to, empty } = state.selection;
  let next = $from.start();
  const lines = $from.parent.textContent.split("\n").map((text) => {
    const start = next;
    next += text.length + 1;
    return { start, text };
  });
  // A selection that ends at the start of a line has nothing of that line.
  const last = empty ? to : to - 1;
  return lines.filter(({ start, text }) => start <= last && start + text.length >= from).reverse();
}

function indent(editor: Editor): void {
  const { tr, selection } = editor.state;
  const step = /^\t/m.test(selection.$from.parent.textContent) ? "\t" : INDENT;
  if (selection.empty) tr.insertText(step);
  else {
    for (const { start, text } of selectedLines(editor)) {
      if (text) tr.insert(start, editor.schema.text(step));
    }
    const moved = (position: number) => tr.mapping.map(position, -1);
    tr.setSelection(TextSelection.create(tr.doc, moved(selection.anchor), moved(selection.head)));
  }
  editor.view.dispatch(tr.scrollIntoView());
}

function outdent(editor: Editor): void {
  const { tr } = editor.state;
  for (const { start, text } of selectedLines(editor)) {
    tr.delete(start, start + (/^(?:\t| {1,2})/.exec(text)?.[0].length ?? 0));
  }
  editor.view.dispatch(tr.scrollIntoView());
}

function breakLine(editor: Editor): void {
  const { tr, selection } = editor.state;
  const { $from, from, to } = selection;
  const before = $from.parent.textContent.slice(0, $from.parentOffset);
  const blankLines = from === $from.end() && /\n[ \t]*\n[ \t]*$/.exec(before)?.[0];
  if (blankLines) {
    editor
      .chain()
      .deleteRange({ from: from - blankLines.length, to })
      .exitCode()
      .run();
    return;
  }
  const line = before.slice(before.lastIndexOf("\n") + 1);
  const indentation = /^[ \t]*/.exec(line)?.[0] ?? "";
  tr.insertText(`\n${indentation}`);
  // A line with nothing else hands its indentation on, and is left clean.
  if (line === indentation) tr.delete(from - line.length, from);
  editor.view.dispatch(tr.scrollIntoView());
}

function inCode(run: (editor: Editor) => void) {
  return ({ editor }: { editor: Editor }) => {
    if (!isInCode(editor)) return false;
    run(editor);
    return true;
  };
}

export const Indenting = Extension.create({
  name: "indenting",
  priority: 200, // A list or a table around the code wants the same keys.
  addKeyboardShortcuts: () => ({
    Tab: inCode(indent),
    "Shift-Tab": inCode(outdent),
    Enter: inCode(breakLine),
  }),
});
