/** Templates name what a control does with `data-action` or `data-change`; scripts register it here. */
import { api } from "./api";
import { one } from "./dom";
import { refresh } from "./screen";
import { attempt, toast } from "./toast";

type Action = (element: any) => unknown;
const actions: Record<string, Action> = {};

export function register(more: Record<string, Action>): void {
  Object.assign(actions, more);
}

/** The thing that a control belongs to. */
export function subject(element: HTMLElement): { id: string; title: string } {
  const holder = element.closest<HTMLElement>("[data-id]")!;
  return { id: holder.dataset.id!, title: holder.dataset.title ?? one(".label", holder)!.textContent! };
}

for (const [event, key] of [["click", "action"], ["change", "change"]]) {
  document.addEventListener(event, ({ target }) => {
    const element = (target as Element).closest?.<HTMLElement>(`[data-${key}]`);
    if (element) void attempt(() => actions[element.dataset[key]!]?.(element));
  });
}

/** `<form data-api="PATCH /api/user">` sends its fields as JSON, and then fires `done` with the reply. */
document.addEventListener("submit", (event) => {
  const form = event.target as HTMLFormElement;
  if (!form.dataset.api) return;
  event.preventDefault();
  const [method, url] = form.dataset.api.split(" ");
  void attempt(async () => {
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    try {
      const detail = await api(method, url, Object.fromEntries(new FormData(form)));
      form.dispatchEvent(new CustomEvent("done", { detail }));
    } finally {
      form.ariaBusy = null;
    }
    if (form.dataset.done) toast(form.dataset.done);
    await refresh();
  });
});
