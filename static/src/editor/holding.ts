/** Keeps what is typed while a choice waits for the server, and types it afterwards. */
import type { Editor } from "@tiptap/core";

const LONGEST_MS = 5000;
const HELD_KEYS = ["Enter", "Backspace"];

function type({ view, commands }: Editor, key: string): void {
  const { from, to } = view.state.selection;
  const typed = () => view.state.tr.insertText(key, from, to);
  if (!HELD_KEYS.includes(key)) {
    if (!view.someProp("handleTextInput", (handle) => handle(view, from, to, key, typed)))
      view.dispatch(typed());
  } else if (
    !view.someProp("handleKeyDown", (handle) => handle(view, new KeyboardEvent("keydown", { key })))
  ) {
    if (key === "Backspace") commands.deleteRange({ from: from - 1, to });
  }
}

const held: string[] = [];
let holds = 0;

function hold(event: KeyboardEvent): void {
  const isTyping = [...event.key].length === 1 || HELD_KEYS.includes(event.key);
  const isInText = event.target instanceof Element && event.target.matches(".ProseMirror");
  if (!holds || !isTyping || !isInText || event.isComposing || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  held.push(event.key);
}

addEventListener("keydown", hold, { capture: true });

/** Returns the function that ends it. */
export function holdTyping(editor: Editor): () => void {
  let isHolding = true;
  holds++;
  function release(): void {
    holds -= Number(isHolding);
    isHolding = false;
    // A held key may itself choose from a list, and so hold the rest.
    while (!holds && held.length) type(editor, held.shift() ?? "");
  }
  setTimeout(release, LONGEST_MS);
  return release;
}
