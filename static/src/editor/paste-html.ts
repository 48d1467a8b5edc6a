/** Mends the HTML that other programs put on the clipboard, before the editor reads it. */
import { Extension } from "@tiptap/core";
import { Slice } from "@tiptap/pm/model";
import { Plugin } from "@tiptap/pm/state";
import { all, one } from "../lib/dom";
import { toast } from "../lib/toast";
import { isList, lastOf } from "./structure";

const WORD_ITEM = /mso-list:\s*(l\d+)\s+level(\d+)/i;
const WORD_NUMBER = /^\(?(\d|\p{L}+[.)])/u;
const WRITTEN_BOX = /^\s*\[([ xX])\](\s+|$)/;
const LOADABLE = /^\s*(https?:|data:image\/|\/)/i;

const styleOf = (element: Element) => element.getAttribute("style") ?? "";

/** Takes out the bullet or number that Word writes as text, between two comments or in a span of its own. */
function takeWordMarker(paragraph: Element): string {
  const comments = paragraph.ownerDocument.createTreeWalker(paragraph, NodeFilter.SHOW_COMMENT);
  const next = (words: string) => {
    while (comments.nextNode())
      if (comments.currentNode.nodeValue?.includes(words)) return comments.currentNode;
    return undefined;
  };
  const [start, end] = [next("supportLists"), next("endif")];
  const span = all("span", paragraph).find((each) => /mso-list:\s*ignore/i.test(styleOf(each)));
  const range = paragraph.ownerDocument.createRange();
  if (start && end) {
    range.setStartBefore(start);
    range.setEndAfter(end);
  } else if (span) range.selectNode(span);
  return range.extractContents().textContent?.trim() ?? "";
}

/** Word has no lists on the clipboard, only paragraphs that name a list and a level. */
function buildWordLists(page: Document): void {
  let open: { list: Element; name: string; level: number }[] = [];
  for (const paragraph of all("p[style]", page)) {
    const [, name, written] = WORD_ITEM.exec(styleOf(paragraph)) ?? [];
    if (!name) continue;
    const level = Number(written);
    const marker = takeWordMarker(paragraph);
    const tag = WORD_NUMBER.test(marker) ? "ol" : "ul";
    if (paragraph.previousElementSibling !== open[0]?.list) open = [];
    open = open.filter((each) => each.level <= level);
    const last = open.at(-1);
    const goesOn = last?.list.matches(tag) && (tag === "ul" || last.name === name);
    if (last?.level === level && !goesOn) open.pop();
    if (open.at(-1)?.level !== level) {
      const list = page.createElement(tag);
      const start = /(\d+)\D*$/.exec(marker)?.[1];
      if (start) list.setAttribute("start", start);
      if (open.length) lastOf(open).list.lastElementChild?.append(list);
      else paragraph.before(list);
      open.push({ list, name, level });
    }
    lastOf(open).list.appendChild(page.createElement("li")).append(paragraph);
  }
}

function firstWords(item: Element): Text | undefined {
  const texts = item.ownerDocument.createTreeWalker(item, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) if (texts.currentNode.nodeValue?.trim()) return texts.currentNode as Text;
  return undefined;
}

/** Takes out an item's box, and says whether it was ticked. Undefined if it has none. */
function takeBox(item: HTMLElement): boolean | undefined {
  const own = (selector: string) => all(selector, item).filter((each) => each.closest("li") === item);
  // Google Docs draws the box as a picture, and strikes out what is done.
  if (item.hasAttribute("aria-checked")) {
    const ticked = item.getAttribute("aria-checked") === "true";
    one(":scope > img", item)?.remove();
    for (const struck of ticked ? [item, ...own("[style]")] : []) {
      struck.setAttribute("style", styleOf(struck).replaceAll("line-through", "none"));
    }
    return ticked;
  }
  // GitHub has a real box, and Notion's exported pages a drawn one.
  const [box] = own("input[type=checkbox], .checkbox-on, .checkbox-off");
  if (box) {
    box.remove();
    return box.matches("[checked], .checkbox-on");
  }
  // Notion's clipboard has it as Markdown writes it.
  const words = firstWords(item);
  const isPlain = words?.parentElement?.closest("li, code") === item && item.matches("ul > li");
  const written = isPlain && WRITTEN_BOX.exec(words.data);
  if (!written) return undefined;
  words.deleteData(0, written[0].length);
  return written[1] !== " ";
}

const isTask = (item: Element) => item.matches('[data-type="taskItem"]');

/** A list holds only tasks or none, so a mixed one becomes several. */
function splitByKind(list: Element): void {
  const parts: Element[] = [];
  for (const item of [...list.children]) {
    const previous = parts.at(-1)?.lastElementChild;
    if (!previous || isTask(previous) !== isTask(item)) {
      parts.push(list.ownerDocument.createElement(isTask(item) ? "ul" : list.localName));
      if (isTask(item)) lastOf(parts).setAttribute("data-type", "taskList");
    }
    lastOf(parts).append(item);
  }
  list.replaceWith(...parts);
}

function buildTaskLists(page: Document): void {
  // Google Docs puts a nested list after its item, not in it.
  for (const list of all("li + ul, li + ol", page)) list.previousElementSibling?.append(list);
  const lists = new Set<Element>();
  for (const item of all(":is(ul, ol) > li:not([data-type=taskItem])", page)) {
    const ticked = takeBox(item);
    if (ticked === undefined) continue;
    Object.assign(item.dataset, { type: "taskItem", checked: String(ticked) });
    // The editor reads a task's content from its first div.
    const content = page.createElement("div");
    content.append(...item.childNodes);
    item.append(content);
    if (item.parentElement) lists.add(item.parentElement);
  }
  lists.forEach(splitByKind);
}

/** Such as `file:` and `cid:`, which only the program that they came from can load. Returns how many. */
function dropUnloadablePictures(page: Document): number {
  const pictures = all("img", page).filter((picture) => !LOADABLE.test(picture.getAttribute("src") ?? ""));
  for (const picture of pictures) picture.remove();
  return pictures.length;
}

function tellOfPictures(count: number): void {
  const message =
    count === 1
      ? "A picture could not be pasted. Copy it by itself, or drag its file here."
      : `${count} pictures could not be pasted. Copy each by itself, or drag their files here.`;
  if (count) toast(message, {}, { stays: true });
}

export const HtmlPaste = Extension.create({
  name: "htmlPaste",
  priority: 50, // Last, so that nothing is said of a picture that came as a file too, and is uploaded.
  addProseMirrorPlugins() {
    let mended = false;
    let dropped = 0;
    const reset = () => {
      mended = false;
      dropped = 0;
    };
    const finish = () => {
      tellOfPictures(dropped);
      reset();
    };
    return [
      new Plugin({
        props: {
          handleDOMEvents: { paste: reset, drop: reset },
          transformPastedHTML(html) {
            const page = new DOMParser().parseFromString(html, "text/html");
            if (one("[data-pm-slice]", page)) return html;
            const before = page.body.innerHTML;
            buildWordLists(page);
            buildTaskLists(page);
            dropped = dropUnloadablePictures(page);
            mended = page.body.innerHTML !== before;
            return mended ? page.documentElement.outerHTML : html;
          },
          // Else the first item would melt into the line that it is pasted on, and lose its tick.
          transformPasted(slice) {
            const first = slice.content.firstChild;
            const isWholeList =
              mended && first && isList(first) && (first.childCount > 1 || slice.content.childCount > 1);
            return isWholeList ? new Slice(slice.content, 0, slice.openEnd) : slice;
          },
          handlePaste: finish,
          handleDrop: finish,
        },
      }),
    ];
  },
});
