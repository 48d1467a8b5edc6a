import { Node } from "@tiptap/core";
import { asText, dataAttributes, typed } from "./attributes";

/** A share's visitor cannot open other pages, so gets no link to them. */
const signedIn = Boolean(document.body.dataset.user);
const label = (attrs: Record<string, unknown>) => `${asText(attrs.pageIcon)} ${asText(attrs.pageTitle) || "Untitled"}`.trim();

export const PageMention = Node.create({
  name: "pageMention",
  group: "inline",
  inline: true,
  atom: true,
  addAttributes: () => dataAttributes("pageId", "pageTitle", "pageIcon"),
  parseHTML: () => [{ tag: '[data-type="pageMention"]', priority: 100 }],
  renderText: ({ node }) => label(node.attrs),
  renderHTML: ({ node: { attrs }, HTMLAttributes }) => [
    signedIn ? "a" : "span",
    { ...typed("pageMention", HTMLAttributes), class: "mention", href: signedIn ? `/page/${encodeURIComponent(asText(attrs.pageId))}` : null },
    label(attrs),
  ],
});
