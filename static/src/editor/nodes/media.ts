/** Pictures with captions, and files. */
import { Node } from "@tiptap/core";
import { type DOMOutputSpec, DOMSerializer } from "@tiptap/pm/model";
import { h } from "../../lib/dom";
import { askText } from "../../lib/dialog";
import { openMenu } from "../../lib/menu";
import { safeUrl } from "../links";
import { asText, dataAttributes, typed } from "./attributes";
import { fileSize } from "../../lib/numbers";

const WIDTHS = { Small: 240, Medium: 440, "Full size": null };
const imageUrl = (src: unknown) => (/^data:image\/(png|jpeg|gif|webp|avif);/.test(asText(src)) ? asText(src) : safeUrl(src, ["http:", "https:"]));

export const ImageBlock = Node.create({
  name: "imageBlock",
  group: "block",
  atom: true,
  draggable: true,
  addAttributes: () => dataAttributes("src", "alt", "caption", "width"),
  parseHTML: () => [{ tag: "figure[data-attr-src]" }],
  renderText: ({ node }) => asText(node.attrs.caption),
  renderHTML: ({ node, HTMLAttributes }) => ["figure", typed("imageBlock", HTMLAttributes), ["img", { src: imageUrl(node.attrs.src), alt: asText(node.attrs.alt) }]],
  addNodeView: () => ({ node, view, getPos }) => {
    const set = (name: string, value: unknown) => view.dispatch(view.state.tr.setNodeAttribute(getPos()!, name, value));
    const describe = async () => {
      const alt = await askText("Describe the picture", "For people who cannot see it", asText(node.attrs.alt), "Save");
      if (alt !== null) set("alt", alt);
    };
    const onclick = (): void =>
      openMenu(options, [
        ...Object.entries(WIDTHS).map(([label, width]) => ({ label, icon: "scaling", run: () => set("width", width) })),
        { label: "Describe…", icon: "text", run: describe },
      ]);
    const options = h("button", { class: "button", "aria-haspopup": "menu", onclick }, "Options");
    const onkeydown = (event: KeyboardEvent) => event.key === "Enter" && !event.isComposing && (event.preventDefault(), view.focus());
    const oninput = (): void => set("caption", caption.value || null);
    const caption = h("textarea", { rows: 1, placeholder: "Add a caption", "aria-label": "Caption", oninput, onkeydown });
    const image = h("img");
    const dom = h("figure", { "data-type": "imageBlock" }, image, options, h("figcaption", {}, caption));
    const update = (next: typeof node) => {
      if (next.type !== node.type) return false;
      const { src, alt, caption: words, width } = (node = next).attrs;
      if (image.getAttribute("src") !== imageUrl(src)) image.src = imageUrl(src);
      image.alt = asText(alt);
      if (caption.value !== asText(words)) caption.value = asText(words);
      dom.style.width = typeof width === "number" && width > 0 ? `${width}px` : "";
      return true;
    };
    update(node);
    return { dom, update, stopEvent: ({ target }) => target === caption || target === options };
  },
});

function player({ filetype, url }: Record<string, unknown>): DOMOutputSpec[] {
  const medium = asText(filetype).split("/")[0];
  return ["audio", "video"].includes(medium) && safeUrl(url) ? [[medium, { src: url, controls: "", preload: "metadata" }]] : [];
}

export const FileBlock = Node.create({
  name: "fileBlock",
  group: "block",
  atom: true,
  draggable: true,
  addAttributes: () => dataAttributes("url", "filename", "filesize", "filetype"),
  parseHTML: () => [{ tag: 'div[data-type="fileBlock"]' }],
  renderText: ({ node }) => asText(node.attrs.filename),
  renderHTML: ({ node: { attrs }, HTMLAttributes }) => [
    "div",
    typed("fileBlock", HTMLAttributes),
    ["a", { href: safeUrl(attrs.url) || null, target: "_blank", rel: "noopener noreferrer" }, asText(attrs.filename) || "File"],
    ["small", {}, attrs.filesize > 0 ? fileSize(Number(attrs.filesize)) : ""],
    ...player(attrs),
  ],
  addNodeView: () => ({ node }) => ({
    dom: DOMSerializer.renderSpec(document, node.type.spec.toDOM!(node)).dom as HTMLElement,
    stopEvent: ({ target }) => target instanceof HTMLMediaElement,
  }),
});
