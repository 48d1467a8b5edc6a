/** One list of what a pane can do now, for its menus and its keys. */
import { download } from "../lib/download";
import { DIVIDER, type Entry as MenuEntry, type Item } from "../lib/menu";
import { pickFiles, pickFolder } from "../lib/upload";
import { type Entry, fileUrl, isFolder, isWritable } from "./model";
import { addToFavorites, clipboard, duplicate, newFolder, remove, rename, share, transfer, trash } from "./operations";
import { changeView, type Pane, view } from "./pane";
import { picked, uploadAll } from "./uploading";

export const uploads = ({ path }: Pane): Item[] => [
  { label: "Upload files", icon: "upload", run: async () => uploadAll(picked(await pickFiles()), path) },
  { label: "Upload a folder", icon: "folder-up", run: async () => uploadAll(picked(await pickFolder()), path) },
];

export function commandsOf(pane: Pane, other: Pane | undefined, open: (entry: Entry) => unknown): MenuEntry[] {
  const { selection } = pane;
  const [some, single, writable] = [selection.length > 0, selection.length === 1, isWritable(pane.path)];
  const beside = other && other.path !== pane.path && isWritable(other.path) && other.path;
  const toggleHidden = () => (changeView({ hidden: !view.hidden }), document.dispatchEvent(new Event("files-changed")));
  const onSelection: MenuEntry[] = [
    single && { label: isFolder(selection[0]) ? "Open" : "Preview", icon: "eye", hint: "Enter", run: () => open(selection[0]) },
    selection.length <= 20 && { label: "Download", icon: "download", run: () => selection.forEach(({ path }) => download(fileUrl("download", path))) },
    single && { label: "Share", icon: "share", run: () => share(selection[0].path) },
    single && { label: "Add to favourites", icon: "star", run: () => addToFavorites(selection[0].path) },
    writable && { label: "Cut", icon: "scissors", hint: "Ctrl X", run: () => clipboard.hold("move", selection) },
    { label: "Copy", icon: "copy", hint: "Ctrl C", run: () => clipboard.hold("copy", selection) },
    !!beside && { label: "Copy to the other pane", icon: "columns-2", run: () => transfer("copy", selection, beside) },
    !!beside && writable && { label: "Move to the other pane", icon: "columns-2", run: () => transfer("move", selection, beside) },
    writable && { label: "Duplicate", icon: "copy-plus", hint: "Ctrl D", run: () => duplicate(selection) },
    writable && single && { label: "Rename", icon: "pencil", hint: "F2", run: () => rename(pane, selection[0]) },
    writable && { label: "Move to trash", icon: "trash-2", hint: "Delete", run: () => trash(selection) },
    writable && { label: "Delete for good", icon: "x", hint: "Shift Delete", danger: true, run: () => remove(selection) },
    DIVIDER,
  ];
  return [
    ...(some ? onSelection : []),
    writable && clipboard.isFull() && { label: "Paste", icon: "clipboard-paste", hint: "Ctrl V", run: () => clipboard.paste(pane.path) },
    ...(writable && !some ? [{ label: "New folder", icon: "folder-plus", run: () => newFolder(pane) }, ...uploads(pane)] : []),
    { label: "Select all", icon: "list-checks", hint: "Ctrl A", run: () => pane.selectAll() },
    { label: view.hidden ? "Hide hidden files" : "Show hidden files", icon: "eye-off", run: toggleHidden },
  ];
}
