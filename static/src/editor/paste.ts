/** Pasted Markdown becomes formatted text. Ctrl-Shift-V pastes it as it is. */
import { Extension } from "@tiptap/core";
import { Plugin } from "@tiptap/pm/state";
import { Marked } from "marked";
import { all, h } from "../lib/dom";

const LOOKS_LIKE_MARKDOWN = /^(#{1,6} |\s*[-*+] |\s*\d+[.)] |> |```|~~~|\|.*\|)|\*\*\S|~~\S|\[[^\]\n]+\]\(\S|`[^`\n]+`/m;

// Tags in the text stay text: the editor would drop those that it does not know.
const marked = new Marked({ renderer: { html: ({ text, block }) => h(block ? "p" : "span", {}, text).outerHTML } });

function toHtml(markdown: string): string {
  const { body } = new DOMParser().parseFromString(marked.parse(markdown, { async: false }), "text/html");
  for (const box of all<HTMLInputElement>("li input[type=checkbox]", body)) {
    const list = box.closest("ul, ol")!;
    if (list.matches("ul") && [...list.children].every((item) => item.matches("[data-type]") || item.querySelector("input"))) {
      list.setAttribute("data-type", "taskList");
      Object.assign(box.closest("li")!.dataset, { type: "taskItem", checked: String(box.checked) });
      if (box.nextSibling instanceof Text) box.nextSibling.data = box.nextSibling.data.trimStart();
      box.remove();
    } else box.replaceWith(box.checked ? "[x]" : "[ ]");
  }
  for (const code of all("pre > code", body)) code.textContent = code.textContent!.replace(/\n$/, "");
  for (const code of all("pre > code.language-mermaid", body)) {
    code.parentElement!.replaceWith(h("div", { "data-type": "mermaidBlock", "data-attr-code": JSON.stringify(code.textContent) }));
  }
  for (const element of all("p, li, li *, p *", body).filter((element) => !element.closest("pre"))) {
    for (const text of [...element.childNodes].filter((child) => child instanceof Text)) {
      text.data = (element.matches("li") && !text.nextSibling?.textContent?.trim() ? text.data.trimEnd() : text.data).replaceAll("\n", " ");
    }
  }
  // A closed slice keeps a heading or list from dissolving into the line that it is pasted on.
  const whole = body.firstElementChild?.matches("p") ? "" : ' data-pm-slice="0 0 []"';
  return `<div${whole}>${body.innerHTML}</div>`;
}

export const MarkdownPaste = Extension.create({
  name: "markdownPaste",
  priority: 1000,
  addProseMirrorPlugins() {
    let plain = false;
    return [
      new Plugin({
        props: {
          handleKeyDown: (_, event) => void (plain = event.shiftKey && event.key !== "Insert"),
          handlePaste(view, { clipboardData: data }) {
            const text = data?.getData("text/plain") ?? "";
            const fromCodeEditor = data?.getData("vscode-editor-data").includes('"markdown"');
            const isRich = data?.getData("text/html") && !fromCodeEditor;
            if (plain || isRich || view.state.selection.$from.parent.type.spec.code || !LOOKS_LIKE_MARKDOWN.test(text)) return false;
            return view.pasteHTML(toHtml(text));
          },
        },
      }),
    ];
  },
});
