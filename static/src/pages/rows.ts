/** What the sidebar's rows say that their reader may do with them. */
import { sectionOf } from "../home/sidebar";
import { one } from "../lib/dom";
import { parentRow, type Zone } from "../lib/tree";
import { workspaceId, writes } from "./model";

export interface Rights {
  duplicates: boolean;
  moves: boolean;
  imports: boolean;
}

const hasRoomBeside = (row: HTMLElement) => row.hasAttribute("data-room-beside");

/** For a page that the reader may edit. One that is past the end of a long list has no row to ask. */
export function rightsOn(pageId: string): Rights {
  const row = one(`#sidebar [data-tree="pages"] [data-id="${pageId}"]`);
  if (!row) return { duplicates: true, moves: true, imports: true };
  return {
    duplicates: hasRoomBeside(row),
    moves: hasRoomBeside(row) || row.dataset.role === "owner",
    imports: row.dataset.workspace === workspaceId,
  };
}

/** A drop is offered only where the page would then show. Dragging never restricts a page, or opens one. */
export function mayDrop(row: HTMLElement, target: HTMLElement, zone: Zone): boolean {
  if (row.dataset.workspace !== target.dataset.workspace) return false;
  if (zone === "inside") return writes(target.dataset.role);
  if (!hasRoomBeside(target)) return false;
  if (parentRow(target)) return true;
  if (sectionOf(target) === "shared") return false;
  const isBesideAlready = row.parentElement === target.parentElement;
  return isBesideAlready || (sectionOf(target) === "workspace" && !row.hasAttribute("data-restricted"));
}
