import { api, embedded } from "../lib/api";
import { icon } from "../lib/dom";

export interface Entry {
  name: string;
  path: string;
  modified: string;
  /** A folder has none. */
  size?: number;
}

interface Root {
  alias: string;
  label: string;
  role: string;
  shared: boolean;
  shared_by: string | null;
}

interface Storage {
  roots: Root[];
  /** The folders that are shared with anyone, and the reader's role in each. */
  shared: { path: string; role: string }[];
}

export const start = embedded<{ path: string; storage: Storage }>("files-data");
let { storage } = start;

export async function reloadRoots(): Promise<void> {
  storage = await api<Storage>("GET", "/api/files/roots");
}

export const isFolder = (entry: Entry) => entry.size === undefined;
export const rootOf = (path: string) => path.split("/")[0];
export const parentOf = (path: string) => path.slice(0, Math.max(0, path.lastIndexOf("/")));
export const isShared = (path: string) => storage.shared.some((folder) => folder.path === path);
export const screenUrl = (path: string) => ["/files", ...path.split("/").filter(Boolean).map(encodeURIComponent)].join("/");
export const fileUrl = (action: string, path: string) => `/api/files/${action}?path=${encodeURIComponent(path)}`;

const rootAt = (path: string) => storage.roots.find((root) => root.alias === rootOf(path));

export const hasRoot = (path: string) => rootAt(path) !== undefined;

/** A shared folder may give more than the root that it is in. */
export function isWritable(path: string): boolean {
  const around = storage.shared.filter((folder) => `${path}/`.startsWith(`${folder.path}/`));
  return [rootAt(path), ...around].some((each) => each?.role === "owner" || each?.role === "editor");
}

/** The path as it is shown: a shared folder goes by its name, and not by its alias. */
export function labelOf(path: string): string {
  const alias = rootOf(path);
  return (rootAt(path)?.label ?? alias) + path.slice(alias.length);
}

export const nameOf = (entry: Entry) => (entry.path.includes("/") ? entry.name : labelOf(entry.path));

/** Empty unless the path is in a folder that is shared with the reader. */
export function sharerOf(path: string): string {
  const root = rootAt(path);
  if (!root?.shared) return "";
  return root.shared_by ? `Shared by ${root.shared_by}` : "Shared with you";
}

const KINDS = {
  image: /\.(png|jpe?g|gif|webp|avif|bmp|svg|ico)$/i,
  audio: /\.(mp3|m4a|aac|oga|ogg|opus|flac|wav)$/i,
  video: /\.(mp4|m4v|mov|webm|ogv|mkv)$/i,
  pdf: /\.pdf$/i,
};

export const kindOf = (entry: Entry) => (Object.keys(KINDS) as (keyof typeof KINDS)[]).find((kind) => KINDS[kind].test(entry.name));

export function iconOf(entry: Entry): SVGElement {
  if (isFolder(entry)) return entry.path.includes("/") || sharerOf(entry.path) ? icon("folder") : icon("hard-drive");
  const kind = kindOf(entry);
  return kind === "image" ? icon("image") : kind === "audio" ? icon("music") : kind === "video" ? icon("film") : icon("file");
}
