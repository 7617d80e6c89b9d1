import type { EditorState } from "@codemirror/state";
import { button, html } from "../dom";
import { readFile, Refusal, type Shelf, writeFile } from "./api";
import type { Editor } from "./editor";

export interface Document {
  shelf: Shelf;
  path: string;
  state: EditorState;
  saved: string;
  version: string;
}

/** Asks the user to choose, and gives the choice; the first if the question is dismissed. */
export function ask(question: string, choices: string[], field?: HTMLElement): Promise<string> {
  return new Promise((resolve) => {
    const dialog: HTMLDialogElement = html(
      "dialog",
      {
        onclose: () => {
          dialog.remove();
          resolve(dialog.returnValue || (choices[0] ?? ""));
        },
      },
      html("p", {}, question),
      field,
      html("div", { class: "bar" }, ...choices.map((choice) => button(choice, () => dialog.close(choice)))),
    );
    document.body.append(dialog);
    dialog.showModal();
  });
}

/** The files that are open. What is typed stays in them until it is saved. */
export class Documents {
  current?: Document;
  private readonly all = new Map<string, Document>();

  constructor(private readonly editor: Editor) {}

  /** The texts that differ from their files. */
  unsaved(shelf: Shelf): Record<string, string> {
    if (this.current) this.current.state = this.editor.view.state;
    return Object.fromEntries(
      [...this.all.values()]
        .filter((own) => own.shelf === shelf)
        .map((own) => [own.path, own.state.doc.toString(), own.saved] as const)
        .filter(([, text, saved]) => text !== saved)
        .map(([path, text]) => [path, text]),
    );
  }

  /** A file with no changes here follows the disk. */
  async open(shelf: Shelf, path: string, discards = false): Promise<void> {
    let document = this.all.get(`${shelf} ${path}`);
    if (!document || discards || !(path in this.unsaved(shelf))) {
      const { text, version } = await readFile(shelf, path);
      if (!document || discards || version !== document.version)
        document = { shelf, path, state: this.editor.stateFor(path, text), saved: text, version };
    }
    if (this.current) this.current.state = this.editor.view.state;
    this.all.set(`${shelf} ${path}`, (this.current = document));
    this.editor.view.setState(document.state);
  }

  async save(version = this.current?.version): Promise<void> {
    const [document, text] = [this.current, this.editor.view.state.doc.toString()];
    if (!document) return;
    try {
      document.version = await writeFile(document.shelf, document.path, text, version);
      document.saved = text;
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 409)) throw error;
      // The version is read before the question, so that a later change is asked about again.
      const onDisk = await readFile(document.shelf, document.path).catch(() => undefined);
      const choice = await ask(error.message, ["Cancel", "Take the file on disk", "Overwrite it"]);
      if (choice === "Take the file on disk") await this.open(document.shelf, document.path, true);
      if (choice !== "Overwrite it") return;
      document.version = await writeFile(document.shelf, document.path, text, onDisk?.version);
      document.saved = text;
    }
  }
}
