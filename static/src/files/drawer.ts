/** The task drawer. An event says that a task has begun or ended; progress in between is asked for. */
import { api } from "../lib/api";
import { h, one } from "../lib/dom";
import { counted, fileSize } from "../lib/numbers";
import { attempt } from "../lib/toast";
import { labelOf } from "./model";

export interface Task {
  id: string;
  operation: "copy" | "move" | "duplicate" | "delete";
  status: string;
  source: string;
  destination: string;
  done_bytes?: number | null;
  total_bytes?: number | null;
  done_items?: number | null;
  total_items?: number | null;
  current_item?: string | null;
  failed_item?: string | null;
  error_message?: string | null;
}

const SHOWN = 30;
const POLL_MS = 400;
const VERBS = { copy: "Copy", move: "Move", duplicate: "Duplicate", delete: "Delete" };
const ENDINGS: Record<string, string> = { completed: "Done", cancelled: "Cancelled", failed: "Failed" };

const [drawer, toggle] = [one("#tasks")!, one("#show-tasks")!];
const known = new Map<string, { line: Line; status: string }>();
const awaited = new Map<string, (task: Task) => void>();
let [timer, polling, again] = [0, false, false];

export function showDrawer(open = drawer.hidden as boolean): void {
  [drawer.hidden, toggle.ariaExpanded] = [!open, String(open)];
}

/** A row of the drawer, which changes in place so that a click on Cancel is never lost. */
export class Line {
  private bar = h("progress", { "aria-label": "Progress" });
  private detail = h("small");
  private button: HTMLElement;
  private element: HTMLElement;

  constructor(title: string, cancel: () => unknown) {
    this.button = h("button", { class: "button", onclick: () => attempt(cancel) }, "Cancel");
    this.element = h("li", {}, h("div", {}, h("span", { class: "label", title }, title), this.detail), this.bar, this.button);
    one("ul", drawer)!.prepend(this.element);
  }

  progress(detail: string, share?: number): void {
    this.detail.textContent = detail;
    if (share === undefined) this.bar.removeAttribute("value");
    else this.bar.value = share;
  }

  end(detail: string, failed = false): void {
    this.detail.textContent = detail;
    this.element.classList.toggle("failed", failed);
    this.bar.hidden = this.button.hidden = true;
  }
}

function draw(task: Task): void {
  const cancel = async () => draw(await api("POST", `/api/tasks/${task.id}/cancel`));
  const title = `${VERBS[task.operation]} ${labelOf(task.source)}${task.destination && ` to ${labelOf(task.destination)}`}`;
  const line = known.get(task.id)?.line ?? new Line(title, cancel);
  const { status, total_items: items, total_bytes: size } = task;
  known.set(task.id, { line, status });
  const count = items ? `${task.done_items!.toLocaleString("en")} of ${counted(items, "item")}` : "";
  if (ENDINGS[status]) {
    line.end([ENDINGS[status], task.error_message ? `${task.failed_item}: ${task.error_message}` : count].filter(Boolean).join(" · "), status === "failed");
  } else if (status === "running" && items != null) {
    const facts = [count, size && `${fileSize(task.done_bytes!)} of ${fileSize(size)}`, task.current_item];
    line.progress(facts.filter(Boolean).join(" · "), size ? task.done_bytes! / size : task.done_items! / (items || 1));
  } else line.progress({ queued: "Waiting", running: "Counting files…" }[status] ?? "Cancelling…");
}

export async function poll(): Promise<void> {
  if (polling) return void (again = true);
  clearTimeout(timer);
  [polling, again] = [true, false];
  const isActive = (id: string) => !ENDINGS[known.get(id)!.status];
  let wait = POLL_MS;
  try {
    const { items } = await api<{ items: Task[] }>("GET", `/api/tasks?limit=${SHOWN}`);
    // Only the details of those that have just ended, or went wrong, tell more than the list.
    const wanted = new Set([...[...known.keys()].filter(isActive), ...awaited.keys()]);
    for (const task of items.reverse().filter(({ id }) => !known.has(id))) {
      if (task.status !== "completed") wanted.add(task.id);
      draw(task);
    }
    for (const id of wanted) {
      const task = await api<Task>("GET", `/api/tasks/${id}`);
      draw(task);
      if (isActive(id)) continue;
      awaited.get(id)?.(task);
      awaited.delete(id);
    }
  } catch {
    wait *= 10;
  }
  polling = false;
  const active = [...known.keys()].filter(isActive).length;
  toggle.lastChild!.textContent = active ? `Tasks (${active})` : "Tasks";
  if (active || awaited.size || again) timer = setTimeout(poll, again ? 0 : wait);
}

/** Resolves with its details when the task has ended. `quietly` leaves the drawer as it is. */
export function follow(id: string, quietly = false): Promise<Task> {
  if (!quietly) showDrawer(true);
  void poll();
  return new Promise((resolve) => awaited.set(id, resolve));
}

void poll().then(() => [...known.values()].some(({ status }) => !ENDINGS[status]) && showDrawer(true));
