import { Calendar } from "./calendar/calendar";
import { FormLayout } from "./form-layout";
import { Gallery } from "./gallery";
import type { LayoutKind } from "./layout";

export const moreLayouts: Record<"calendar" | "gallery" | "form", LayoutKind> = {
  calendar: {
    label: "Calendar",
    icon: "calendar-days",
    tools: ["filter", "sort", "columns", "search", "export", "add"],
    mount: (model, element) => new Calendar(model, element),
  },
  gallery: {
    label: "Gallery",
    icon: "layout-grid",
    tools: ["filter", "sort", "columns", "search", "export", "add"],
    mount: (model, element) => new Gallery(model, element),
  },
  form: {
    label: "Form",
    icon: "clipboard-list",
    tools: [],
    mount: (model, element) => new FormLayout(model, element),
  },
};
