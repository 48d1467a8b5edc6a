import { ApiError, errorFrom, parse, UNREACHABLE } from "./api";
import { h } from "./dom";
import { toast } from "./toast";

/** The fields of a form, or the whole body. */
type Fields = [string, string | File][] | Blob;

let running = 0;
addEventListener("beforeunload", (event) => running && event.preventDefault());

/** `fetch` cannot report an upload's progress. Resolves to null if it was cancelled. */
export function upload<T>(url: string, fields: Fields, progress: (share: number) => void, signal?: AbortSignal): Promise<T | null> {
  const [request, form] = [new XMLHttpRequest(), new FormData()];
  if (Array.isArray(fields)) for (const [name, value] of fields) form.append(name, value);
  return new Promise<T | null>((resolve, reject) => {
    request.upload.onprogress = ({ loaded, total }) => progress(loaded / total);
    request.onload = () => (request.status < 300 ? resolve(parse(request.responseText)) : reject(errorFrom(request.status, parse(request.responseText))));
    request.onerror = () => reject(new ApiError(0, UNREACHABLE));
    request.onabort = () => resolve(null);
    signal?.addEventListener("abort", () => request.abort());
    request.open("POST", url);
    request.send(Array.isArray(fields) ? form : fields);
    running += 1;
  }).finally(() => (running -= 1));
}

/** `working` is what the toast says once all is sent, while the server works. */
export async function uploadWithToast<T>(url: string, fields: Fields, working: string): Promise<T | null> {
  const [cancel, bar] = [new AbortController(), h("progress", { "aria-label": "Progress" })];
  const note = toast("Uploading…", { Cancel: () => cancel.abort() }, { stays: true });
  note.firstChild!.after(bar);
  const progress = (share: number) => {
    if (share < 1) return void (bar.value = share);
    bar.removeAttribute("value");
    note.replaceChildren(h("span", {}, working), bar);
  };
  return upload<T>(url, fields, progress, cancel.signal).finally(() => note.remove());
}

export const pickFiles = (accept = "", multiple = true) => pick({ accept, multiple });
export const pickFolder = () => pick({ webkitdirectory: true });

function pick(attributes: Record<string, string | boolean>): Promise<File[]> {
  const input = h("input", { type: "file", ...attributes });
  input.click();
  return new Promise((resolve) => {
    for (const event of ["change", "cancel"]) input.addEventListener(event, () => resolve([...(input.files ?? [])]));
  });
}
