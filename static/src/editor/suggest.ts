import { type Editor, Extension } from "@tiptap/core";
import { PluginKey } from "@tiptap/pm/state";
import { Suggestion, type SuggestionOptions, type SuggestionProps } from "@tiptap/suggestion";
import { h } from "../lib/dom";
import { around, float } from "../lib/floating";
import type { Item } from "../lib/menu";
import { Options } from "../lib/options";
import { attempt } from "../lib/toast";

type Find = (editor: Editor, query: string) => Item[] | Promise<Item[]>;

/** A list that opens at the caret when `char` is typed, and narrows as typing goes on. */
export function suggest(name: string, char: string, find: Find, more: Partial<SuggestionOptions> = {}) {
  return Extension.create({
    name,
    priority: 1000, // Enter must choose, not split the list item.
    addProseMirrorPlugins() {
      const { editor } = this;
      let current: SuggestionProps | undefined;
      let stop = () => {};
      let finding: Promise<void> | undefined;
      const options = new Options(h("div"), (item) => {
        editor.chain().focus().deleteRange(current!.range).run();
        void attempt(item.run);
      });
      const panel = h("div", { class: "floating" }, options.element);
      const update = async (props: SuggestionProps) => {
        current = props;
        const items = await find(editor, props.query);
        if (current !== props) return;
        options.show(items);
        panel.hidden = !items.length;
        stop();
        document.body.append(panel);
        stop = float(panel, around(() => props.clientRect?.() ?? new DOMRect(), editor.view.dom));
      };
      const onExit = () => {
        current = undefined;
        options.show([]);
        stop();
        panel.remove();
      };
      editor.on("blur", () => panel.remove());
      const onUpdate = (props: SuggestionProps) => {
        const search: Promise<void> = (finding = update(props).finally(() => finding === search && (finding = undefined)));
      };
      const onKeyDown = ({ event }: { event: KeyboardEvent }) => {
        if (event.key !== "Enter" || !finding || panel.hidden) return options.key(event);
        // A quick typist means the results of what they typed.
        void finding.then(() => options.key(event) || editor.commands.enter());
        return true;
      };
      const render = () => ({ onStart: onUpdate, onUpdate, onExit, onKeyDown });
      const allow = () => !editor.isActive("codeBlock") && !editor.isActive("code");
      return [Suggestion({ editor, char, pluginKey: new PluginKey(name), allow, render, ...more })];
    },
  });
}
