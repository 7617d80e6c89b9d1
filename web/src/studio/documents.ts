// The files that have been opened. What is typed stays with its file until it is saved, also while another is shown.

import type { EditorState } from "@codemirror/state";
import { HttpError, readFile, type Workspace, writeFile } from "./api";
import { askUser } from "./dialog";
import type { Editor } from "./editor";

/** The HTTP status with which the server refuses to overwrite a file that has changed on disk. */
const conflictStatus = 409;

export interface Document {
  workspace: Workspace;
  path: string;
  /** The text and the undo history. For the current document, the editor has a later state. */
  state: EditorState;
  /** What the file held when it was last read or written. */
  savedText: string;
  version: string;
}

export class Documents {
  /** The one in the editor. */
  current?: Document;
  private readonly opened = new Map<string, Document>();

  constructor(private readonly editor: Editor) {}

  /** The texts that differ from their files, by path. */
  unsaved(workspace: Workspace): Record<string, string> {
    this.storeEditorState();
    const texts = new Map<string, string>();
    for (const document of this.opened.values()) {
      const text = document.state.doc.toString();
      if (document.workspace === workspace && text !== document.savedText) {
        texts.set(document.path, text);
      }
    }
    return Object.fromEntries(texts);
  }

  /** Shows a file in the editor. Unless it has unsaved changes, it is brought up to date with the disk. */
  async open(workspace: Workspace, path: string, { discardChanges = false } = {}): Promise<void> {
    const key = `${workspace} ${path}`;
    let document = discardChanges ? undefined : this.opened.get(key);
    if (!document || !(path in this.unsaved(workspace))) {
      const { text, version } = await readFile(workspace, path);
      // A document that is up to date is kept, for its undo history.
      if (document?.version !== version) {
        document = { workspace, path, state: this.editor.createState(path, text), savedText: text, version };
      }
    }
    this.storeEditorState();
    this.opened.set(key, document);
    this.current = document;
    this.editor.view.setState(document.state);
  }

  /** Saves the current document. If its file has changed on disk meanwhile, the user decides which to keep. */
  async save(): Promise<void> {
    const document = this.current;
    if (!document) {
      return;
    }
    const { text } = this.editor;
    try {
      await write(document, text, document.version);
    } catch (error) {
      if (!(error instanceof HttpError && error.status === conflictStatus)) {
        throw error;
      }
      await this.resolveConflict(document, text, error.message);
    }
  }

  private async resolveConflict(document: Document, text: string, question: string): Promise<void> {
    const reload = "Take the file on disk";
    const overwrite = "Overwrite it";
    // The version is read before the question, so that a change made while the user decides is not overwritten.
    const onDisk = await readFile(document.workspace, document.path).catch(() => undefined);
    const choice = await askUser(question, ["Cancel", reload, overwrite]);
    if (choice === reload) {
      await this.open(document.workspace, document.path, { discardChanges: true });
    } else if (choice === overwrite) {
      await write(document, text, onDisk?.version);
    }
  }

  private storeEditorState(): void {
    if (this.current) {
      this.current.state = this.editor.view.state;
    }
  }
}

async function write(document: Document, text: string, expectedVersion: string | undefined): Promise<void> {
  document.version = await writeFile(document.workspace, document.path, text, expectedVersion);
  document.savedText = text;
}
