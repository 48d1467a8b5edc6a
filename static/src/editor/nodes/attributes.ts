import { mergeAttributes } from "@tiptap/core";

/** Attributes that travel through the clipboard as `data-*`, with their JSON types. */
export function dataAttributes(...names: string[]) {
  const attribute = (name: string, key = `data-attr-${name.toLowerCase()}`) => ({
    default: null,
    parseHTML: (element: HTMLElement) => {
      try {
        const value = JSON.parse(element.getAttribute(key) ?? "null");
        return typeof value === "object" ? null : value;
      } catch {
        return null;
      }
    },
    renderHTML: (attrs: Record<string, unknown>) => (attrs[name] == null ? {} : { [key]: JSON.stringify(attrs[name]) }),
  });
  return Object.fromEntries(names.map((name) => [name, attribute(name)]));
}

export const typed = (name: string, attributes: Record<string, unknown>) => mergeAttributes(attributes, { "data-type": name });

/** Attributes are not validated, so one that should be text may be a number or a boolean. */
export const asText = (value: unknown) => (typeof value === "string" ? value : "");
