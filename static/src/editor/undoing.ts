import { closeHistory } from "@tiptap/pm/history";
import type { Transaction } from "@tiptap/pm/state";
import type { EditorView } from "@tiptap/pm/view";

/** Makes it a step of its own to undo, however soon it follows or is followed by typing. */
export function dispatchAlone(view: EditorView, tr: Transaction): void {
  // Not by its plugin's key, whose import would bring Yjs to an editor that has no shared document.
  const shared = view.state.plugins.map((each) => each.getState(view.state)?.undoManager).find(Boolean);
  shared?.stopCapturing();
  view.dispatch(closeHistory(tr));
  shared?.stopCapturing();
  view.dispatch(closeHistory(view.state.tr));
}
