import { ApiError, errorFrom, parse, UNREACHABLE } from "./api";
import { h } from "./dom";

let running = 0;
addEventListener("beforeunload", (event) => running && event.preventDefault());

/** `fetch` cannot report an upload's progress. Resolves to null if it was cancelled. */
export function upload<T>(url: string, file: File, progress: (share: number) => void, signal?: AbortSignal): Promise<T | null> {
  const [request, form] = [new XMLHttpRequest(), new FormData()];
  form.append("file", file);
  return new Promise((resolve, reject) => {
    request.upload.onprogress = ({ loaded, total }) => progress(loaded / total);
    request.onload = () => (request.status < 300 ? resolve(parse(request.responseText)) : reject(errorFrom(request.status, parse(request.responseText))));
    request.onerror = () => reject(new ApiError(0, UNREACHABLE));
    request.onabort = () => resolve(null);
    request.onloadend = () => (running -= 1);
    signal?.addEventListener("abort", () => request.abort());
    request.open("POST", url);
    request.send(form);
    running += 1;
  });
}

export function pickFiles(accept = "", multiple = true): Promise<File[]> {
  const input = h("input", { type: "file", accept, multiple });
  input.click();
  return new Promise((resolve) => {
    for (const event of ["change", "cancel"]) input.addEventListener(event, () => resolve([...(input.files ?? [])]));
  });
}
