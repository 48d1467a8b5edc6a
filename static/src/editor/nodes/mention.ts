import { Node } from "@tiptap/core";
import { all, h, one } from "../../lib/dom";
import { asText, dataAttributes, typed } from "./attributes";

type Attrs = Record<string, unknown>;

/** A share's visitor cannot open other pages, so gets no link to them. */
const signedIn = Boolean(document.body.dataset.user);

/** What the server says the mentioned things are called now, by address. Drawing them changes no text. */
const currentNames = (): Record<string, string> => JSON.parse(one("#mention-names")?.dataset.names ?? "{}");
let names = currentNames();

document.addEventListener("refreshed", () => {
  names = currentNames();
  for (const mention of all(".ProseMirror a.mention")) mention.textContent = names[mention.getAttribute("href")!] ?? mention.textContent;
});

function mention(name: string, attributes: string[], address: (attrs: Attrs) => string, written: (attrs: Attrs) => string) {
  const label = (attrs: Attrs) => names[address(attrs)] ?? written(attrs);
  const [tag, href] = [signedIn ? "a" : "span", (attrs: Attrs) => (signedIn && address(attrs)) || null] as const;
  return Node.create({
    name,
    group: "inline",
    inline: true,
    atom: true,
    addAttributes: () => dataAttributes(...attributes),
    parseHTML: () => [{ tag: `[data-type="${name}"]`, priority: 100 }],
    renderText: ({ node }) => label(node.attrs),
    renderHTML: ({ node: { attrs }, HTMLAttributes }) => [tag, { ...typed(name, HTMLAttributes), class: "mention", href: href(attrs) }, label(attrs)],
    addNodeView: () => ({ node: { attrs } }) => ({ dom: h(tag, { class: "mention", "data-type": name, href: href(attrs) }, label(attrs)), ignoreMutation: () => true }),
  });
}

export const PageMention = mention(
  "pageMention",
  ["pageId", "pageTitle", "pageIcon"],
  (attrs) => `/page/${encodeURIComponent(asText(attrs.pageId))}`,
  (attrs) => `${asText(attrs.pageIcon)} ${asText(attrs.pageTitle) || "Untitled"}`.trim(),
);

/** Of a document, a list, a file, or a place in a page. */
export const ItemMention = mention(
  "itemMention",
  ["href", "title"],
  (attrs) => (/^\/\w+\/[\w-]+(#\S+)?$/.test(asText(attrs.href)) ? asText(attrs.href) : ""),
  (attrs) => asText(attrs.title) || "Untitled",
);
