import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { Diagnostic, Place } from "../page";
import { languageOf } from "./languages";

const setMarks = StateEffect.define<DecorationSet>();
const marks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, change) => change.effects.find((effect) => effect.is(setMarks))?.value ?? old.map(change.changes),
  provide: (field) => EditorView.decorations.from(field),
});

/** The text editor. Each file has a state of its own, with its history. */
export class Editor {
  readonly view = new EditorView({ state: EditorState.create({ extensions: EditorView.editable.of(false) }) });

  constructor(private readonly onedit: () => void) {}

  stateFor(path: string, text: string): EditorState {
    return EditorState.create({
      doc: text,
      extensions: [
        EditorView.lineWrapping,
        lineNumbers(),
        lintGutter(),
        history(),
        bracketMatching(),
        marks,
        languageOf(path),
        syntaxHighlighting(classHighlighter),
        keymap.of([
          ...defaultKeymap.filter((binding) => binding.key !== "Mod-Enter"),
          ...historyKeymap,
          ...searchKeymap,
        ]),
        EditorView.contentAttributes.of({ "aria-label": `The text of ${path}` }),
        EditorView.updateListener.of((update) => {
          if (update.docChanged) this.onedit();
        }),
      ],
    });
  }

  /** Marks some lines and, with a length, a part of the first. */
  mark(places: Place[], length: number): void {
    const lines = places.map((place) =>
      Decoration.line({ class: "current" }).range(this.view.state.doc.lineAt(this.offsetOf(place)).from),
    );
    const from = places[0] && this.offsetOf(places[0]);
    const to = Math.min((from ?? 0) + length, this.view.state.doc.length);
    const part = from !== undefined && to > from ? [Decoration.mark({ tagName: "mark" }).range(from, to)] : [];
    this.view.dispatch({
      effects: [
        setMarks.of(Decoration.set([...lines, ...part], true)),
        ...(from === undefined
          ? []
          : [EditorView.scrollIntoView(this.view.state.doc.lineAt(from).from, { y: "nearest", yMargin: 120 })]),
      ],
    });
  }

  underline(diagnostics: Diagnostic[]): void {
    this.view.dispatch(
      setDiagnostics(
        this.view.state,
        diagnostics.flatMap(({ location, severity, message }) => {
          const from = location ? this.offsetOf(location) : 0;
          return {
            from,
            to: this.view.state.wordAt(from)?.to ?? Math.min(from + 1, this.view.state.doc.length),
            severity: severity === "note" ? "info" : severity,
            message,
          };
        }),
      ),
    );
  }

  private offsetOf(place: Place): number {
    const line = this.view.state.doc.line(Math.min(place.line, this.view.state.doc.lines));
    return Math.min(line.from + place.column - 1, line.to);
  }
}
