/** A row's text is a page, and a page can hold lists. So the lists' code is handed the editor, and does not import it. */

export interface RowText {
  frame: HTMLElement;
  /** Where the others who write in it are shown. */
  people: HTMLElement;
  rowUrl: string;
  pageId?: string;
  title(): string;
  rowIsStored(): Promise<void>;
  leave(): void;
}

export interface TextEditor {
  pageIs(id: string): void;
  /** Shows what others have saved. */
  pull(): void;
  stop(): void;
}

export const rowEditing: { load?(): Promise<{ RowEditor: new (text: RowText) => TextEditor }> } = {};
