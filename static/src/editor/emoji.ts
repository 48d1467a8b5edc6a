/** `:tad` offers 🎉, and `:tada:` becomes it. */
import { type Editor, Extension, InputRule } from "@tiptap/core";
import type { Node } from "@tiptap/pm/model";
import { PluginKey, type Transaction } from "@tiptap/pm/state";
import { type Emoji, loadEmojis, matchingEmojis } from "../lib/emoji";
import type { Item } from "../lib/menu";
import { suggest } from "./suggest";

const MOST_OFFERED = 40;
const LOADED = "emojisLoaded";
/** So that Enter after `:D`, `:-P` or `:30` still ends the line. */
const NAME = /^(?:[a-z][\w-]+|\d+[a-z]\w*|[+-]1|100|1234)$/i;

const pluginKey = new PluginKey("emojiMenu");
let emojis: Emoji[] = [];
let isRequested = false;

function load(editor: Editor): void {
  if (isRequested) return;
  isRequested = true;
  loadEmojis().then(
    (loaded) => {
      emojis = loaded;
      editor.view.dispatch(editor.state.tr.setMeta(LOADED, true));
    },
    () => {
      isRequested = false; // Offline, the name stays as it was typed.
    },
  );
}

/** Not the colon of `10:30`, nor that of a bold `Note` before it. */
function startsWord(doc: Node, position: number): boolean {
  const before = doc.resolve(position).nodeBefore?.text ?? "";
  return /(?:^|[\s(\p{Extended_Pictographic}]|\ufe0f)$/u.test(before);
}

const offered = (query: string) => (NAME.test(query) ? matchingEmojis(emojis, query) : []);

function items(editor: Editor, query: string): Item[] {
  const item = ({ emoji, names }: Emoji) => ({
    label: `:${names.find((name) => name.startsWith(query.toLowerCase())) ?? names[0]}:`,
    emoji,
    run: () => editor.view.dispatch(editor.state.tr.insertText(emoji)),
  });
  return offered(query).slice(0, MOST_OFFERED).map(item);
}

/** A caret that only passes through such a word opens nothing. */
function isBeingTyped(editor: Editor, tr: Transaction): boolean {
  const isOwnChange = tr.docChanged && !tr.getMeta("y-sync$");
  return isOwnChange || tr.getMeta(LOADED) || pluginKey.getState(editor.state)?.active;
}

const menu = suggest("emojiMenu", ":", items, {
  pluginKey,
  allowedPrefixes: null,
  shouldShow({ editor, range, query, transaction }) {
    if (!isBeingTyped(editor, transaction) || !startsWord(transaction.doc, range.from)) return false;
    if (/^[a-z+]/i.test(query) || NAME.test(query)) load(editor);
    return offered(query).length > 0;
  },
});

const wholeName = new InputRule({
  find: /:([\w+-]{1,60}):$/,
  handler({ state, range, match }) {
    const found = emojis.find(({ names }) => names.includes(match[1]));
    if (!found || !startsWord(state.doc, range.from)) return null;
    state.tr.insertText(found.emoji, range.from, range.to);
    return undefined;
  },
});

export const Emojis = Extension.create({
  name: "emojis",
  addExtensions: () => [menu],
  addInputRules: () => [wholeName],
});
