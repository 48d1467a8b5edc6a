import { embedded } from "../lib/api";
import { icon } from "../lib/dom";

export interface Entry {
  name: string;
  path: string;
  modified: string;
  /** A folder has none. */
  size?: number;
}

export const start = embedded<{ path: string; writable: Record<string, boolean> }>("files-data");

export const isFolder = (entry: Entry) => entry.size === undefined;
export const rootOf = (path: string) => path.split("/")[0];
export const parentOf = (path: string) => path.slice(0, Math.max(0, path.lastIndexOf("/")));
export const isWritable = (path: string) => start.writable[rootOf(path)] === true;
export const screenUrl = (path: string) => ["/files", ...path.split("/").filter(Boolean).map(encodeURIComponent)].join("/");
export const fileUrl = (action: string, path: string) => `/api/files/${action}?path=${encodeURIComponent(path)}`;

const KINDS = {
  image: /\.(png|jpe?g|gif|webp|avif|bmp|svg|ico)$/i,
  audio: /\.(mp3|m4a|aac|oga|ogg|opus|flac|wav)$/i,
  video: /\.(mp4|m4v|mov|webm|ogv|mkv)$/i,
  pdf: /\.pdf$/i,
};

export const kindOf = (entry: Entry) => (Object.keys(KINDS) as (keyof typeof KINDS)[]).find((kind) => KINDS[kind].test(entry.name));

export function iconOf(entry: Entry): SVGElement {
  if (isFolder(entry)) return entry.path.includes("/") ? icon("folder") : icon("hard-drive");
  const kind = kindOf(entry);
  return kind === "image" ? icon("image") : kind === "audio" ? icon("music") : kind === "video" ? icon("film") : icon("file");
}
