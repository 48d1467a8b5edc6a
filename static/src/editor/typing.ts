/** Markdown that takes effect as it is typed, where TipTap's own rules do too much or too little. */
import { type AnyExtension, Extension, flattenExtensions, InputRule, markInputRule } from "@tiptap/core";
import { isItem } from "./structure";
import { enlist } from "./turning";

const SIGNS = {
  bold: ["**", "__"],
  italic: ["*", "_"],
  strike: ["~~"],
  highlight: ["=="],
};

/** As in Markdown, signs with a space on their inner side are only signs: `2 * 3 * 4`. */
function between(signs: string): RegExp {
  const sign = signs[0];
  const fence = `[${sign}]{${signs.length}}`;
  return new RegExp(`(?:^|\\s)(${fence}([^\\s${sign}](?:[^${sign}]*[^\\s${sign}])?)${fence})$`);
}

const taskInList = new InputRule({
  find: /^\[([ xX]?)\]\s$/,
  handler({ state: { tr, schema }, range, match }) {
    const $from = tr.doc.resolve(range.from);
    if (!isItem($from.node(-1)) || $from.index(-1) > 0) return null;
    tr.delete(range.from, range.to);
    enlist(tr, $from.before(), schema.nodes.taskList, { checked: Boolean(match[1].trim()) });
    return undefined;
  },
});

export const Typing = Extension.create({
  name: "typing",
  priority: 200,
  addInputRules() {
    const { marks } = this.editor.schema;
    const markRules = Object.entries(SIGNS).flatMap(([name, all]) =>
      all.map((signs) => markInputRule({ find: between(signs), type: marks[name] })),
    );
    return [...markRules, taskInList];
  },
});

/** For `enableInputRules`: all but the marks whose rules are replaced here. */
export const withOwnRules = (extensions: AnyExtension[]) =>
  flattenExtensions(extensions).filter(({ name }) => !Object.hasOwn(SIGNS, name));
