// The text editor, built on CodeMirror. There is one view, and each file has a state of its own that is swapped in.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic as Underline, lintGutter, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { Diagnostic, Place } from "../page";
import { highlightingFor } from "./languages";

/** The pixels to keep in sight above and below a line that is scrolled to. */
const scrollMargin = 120;

const setMarks = StateEffect.define<DecorationSet>();

/** The marked lines and the highlight. They move with the text until they are set anew. */
const marksField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, transaction) {
    const newMarks = transaction.effects.find((effect) => effect.is(setMarks));
    return newMarks?.value ?? marks.map(transaction.changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** Ctrl+Enter is left out, since the workbench runs the command on it. */
const keyBindings = [
  ...defaultKeymap.filter((binding) => binding.key !== "Mod-Enter"),
  ...historyKeymap,
  ...searchKeymap,
];

export class Editor {
  /** It is read-only until a file is opened. */
  readonly view = new EditorView({ state: EditorState.create({ extensions: EditorView.editable.of(false) }) });

  constructor(private readonly onedit: () => void) {}

  get text(): string {
    return this.doc.toString();
  }

  private get doc(): Text {
    return this.view.state.doc;
  }

  createState(path: string, text: string): EditorState {
    return EditorState.create({
      doc: text,
      extensions: [
        EditorView.lineWrapping,
        lineNumbers(),
        lintGutter(),
        history(),
        bracketMatching(),
        marksField,
        highlightingFor(path),
        syntaxHighlighting(classHighlighter),
        keymap.of(keyBindings),
        EditorView.contentAttributes.of({ "aria-label": `The text of ${path}` }),
        EditorView.updateListener.of((update) => {
          if (update.docChanged) {
            this.onedit();
          }
        }),
      ],
    });
  }

  /** Replaces the whole text, as an edit that can be undone. */
  replaceText(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.doc.length, insert: text } });
  }

  /** Marks some lines, and scrolls to the first. With a length, also highlights that many characters at its column. */
  mark(places: Place[], length: number): void {
    const marks = places.map((place) => Decoration.line({ class: "current" }).range(this.lineStartOf(place)));
    const scrolling: StateEffect<unknown>[] = [];
    const [first] = places;
    if (first) {
      const from = this.offsetOf(first);
      const to = Math.min(from + length, this.doc.length);
      if (to > from) {
        marks.push(Decoration.mark({ tagName: "mark" }).range(from, to));
      }
      scrolling.push(EditorView.scrollIntoView(this.lineStartOf(first), { y: "nearest", yMargin: scrollMargin }));
    }
    const needsSorting = true;
    this.view.dispatch({ effects: [setMarks.of(Decoration.set(marks, needsSorting)), ...scrolling] });
  }

  underline(diagnostics: Diagnostic[]): void {
    const underlines = diagnostics.map((diagnostic) => this.toUnderline(diagnostic));
    this.view.dispatch(setDiagnostics(this.view.state, underlines));
  }

  /** A diagnostic says only where it starts, so the word there is underlined, or else one character. */
  private toUnderline({ location, severity, message }: Diagnostic): Underline {
    const from = location ? this.offsetOf(location) : 0;
    const to = this.view.state.wordAt(from)?.to ?? Math.min(from + 1, this.doc.length);
    return { from, to, severity: severity === "note" ? "info" : severity, message };
  }

  private lineStartOf(place: Place): number {
    return this.doc.lineAt(this.offsetOf(place)).from;
  }

  /** The text may have been edited since the place was reported, so the place is clamped to it. */
  private offsetOf(place: Place): number {
    const line = this.doc.line(Math.min(place.line, this.doc.lines));
    return Math.min(line.from + place.column - 1, line.to);
  }
}
