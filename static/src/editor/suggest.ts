import { type Editor, Extension } from "@tiptap/core";
import { PluginKey } from "@tiptap/pm/state";
import { Suggestion, type SuggestionOptions, type SuggestionProps } from "@tiptap/suggestion";
import { h } from "../lib/dom";
import { around, float } from "../lib/floating";
import type { Item } from "../lib/menu";
import { Options } from "../lib/options";
import { attempt } from "../lib/toast";
import { holdTyping } from "./holding";

type Find = (editor: Editor, query: string) => Item[] | Promise<Item[]>;

/** A list that opens at the caret when `char` is typed, and narrows as typing goes on. `closedBy` after an item's whole label chooses it. */
export function suggest(name: string, char: string, find: Find, { closedBy, ...more }: Partial<SuggestionOptions> & { closedBy?: string } = {}) {
  return Extension.create({
    name,
    priority: 1000, // Enter must choose, not split the list item.
    addProseMirrorPlugins() {
      const { editor } = this;
      let current: SuggestionProps | undefined;
      let stop = () => {};
      let finding: Promise<void> | undefined;
      const choose = async (item: Item) => {
        const marks = editor.state.doc.nodeAt(current!.range.from)?.marks ?? null;
        editor.chain().focus().deleteRange(current!.range).command(({ tr }) => Boolean(tr.setStoredMarks(marks))).run();
        const release = holdTyping(editor); // Until what was chosen is there.
        editor.once("update", () => queueMicrotask(release));
        await attempt(item.run).finally(release);
      };
      const options = new Options(h("div"), choose);
      const onceFound = (act: () => unknown) => {
        const release = holdTyping(editor);
        void finding!.then(act).finally(release);
      };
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
        if (!closedBy || !props.query.endsWith(closedBy)) return;
        const label = props.query.slice(0, -closedBy.length).trim().toLowerCase();
        onceFound(() => current === props && options.current?.label.toLowerCase() === label && void choose(options.current));
      };
      const onKeyDown = ({ event }: { event: KeyboardEvent }) => {
        if (event.key !== "Enter" || !finding) return options.key(event);
        // A quick typist means the results of what they typed.
        onceFound(() => options.key(event) || editor.commands.enter());
        return true;
      };
      const render = () => ({ onStart: onUpdate, onUpdate, onExit, onKeyDown });
      const allow = () => !editor.isActive("codeBlock") && !editor.isActive("code");
      return [Suggestion({ editor, char, pluginKey: new PluginKey(name), allow, render, ...more })];
    },
  });
}
