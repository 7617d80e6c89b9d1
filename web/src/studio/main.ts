import { button, html, themeSwitch } from "../dom";
import type { Place } from "../page";
import { copyExample, listFiles, run, type Shelf, writeFile } from "./api";
import { quoted, suggestedCalls, withCommand, wordsOf } from "./call";
import { ask, Documents } from "./documents";
import { Editor } from "./editor";
import { fileList } from "./files";
import { isModel } from "./languages";
import { Questions } from "./questions";

const typingPause = 400;
const commands = new Map([
  ["Check", "check"],
  ["Explore", "explore"],
  ["Simulate", "simulate"],
  ["Synthesize", "synth"],
]);

let [typing, reading] = [0, new AbortController()];
/** The shelf that the call's paths are on. */
let callShelf: Shelf = "own";
const editor = new Editor(() => {
  showName();
  clearTimeout(typing);
  typing = setTimeout(() => attempt(underline), typingPause);
});
const documents = new Documents(editor);
const questions = new Questions((places, length = 0) => attempt(() => showSource(places, length)));
const [files, name, problems] = [
  html("nav", { "aria-label": "Files" }),
  html("span", { class: "code name" }),
  html("div", { class: "problems", "aria-live": "polite" }),
];
const call = html("input", {
  class: "call code",
  "aria-label": "Command",
  placeholder: "check model.smv -D N=2",
  spellcheck: "false",
});
const suggestions = html("select", {
  "aria-label": "Commands from the README",
  hidden: true,
  onchange: () => ([call.value, suggestions.selectedIndex] = [suggestions.value, 0]),
});
const [save, copy] = [
  button("Save", () => attempt(saveFile), { title: "Ctrl+S", hidden: true }),
  button("Copy to my folder", () => attempt(copyFolder), { hidden: true }),
];

function attempt(work: () => Promise<unknown>): void {
  work().catch((error: unknown) => {
    if ((error as Error).name !== "AbortError") questions.say((error as Error).message);
  });
}

function showName(): void {
  const { current } = documents;
  name.textContent = current ? `${current.path}${current.path in documents.unsaved(current.shelf) ? " ●" : ""}` : "";
  [save.hidden, copy.hidden] = [current?.shelf !== "own", current?.shelf !== "examples"];
}

async function showFiles(): Promise<Record<Shelf, string[]>> {
  const [all, { current }] = [await listFiles(), documents];
  const list = (title: string, shelf: Shelf) =>
    fileList(title, shelf, all[shelf], current?.shelf === shelf ? current.path : undefined, (...chosen) =>
      attempt(() => open(...chosen)),
    );
  const hadFocus = files.contains(document.activeElement);
  files.replaceChildren(
    list("Your folder", "own"),
    button("New file", () => attempt(newFile)),
    list("Examples", "examples"),
  );
  files.title = all.folder;
  if (hadFocus) files.querySelector<HTMLElement>("[aria-current]")?.focus();
  showName();
  return all;
}

/** The call stays if its model includes the file. */
async function open(shelf: Shelf, path: string): Promise<void> {
  await documents.open(shelf, path);
  const calls = await suggestedCalls(shelf, path, (await showFiles())[shelf]);
  const isPart = shelf === callShelf && (await underline());
  if (!isPart && (calls.length > 0 || isModel(path)))
    [callShelf, call.value] = [shelf, calls[0] ?? `check ${quoted(path)}`];
  if (!isPart || calls.length > 0)
    suggestions.replaceChildren(
      html("option", {}, "From the README…"),
      ...calls.map((own) => html("option", { value: own }, own.replace(/\S*\//g, ""))),
    );
  suggestions.hidden = suggestions.length < 2;
  if (!isPart) await underline();
}

/** Reads the call's model with what is typed, and tells whether the open file is part of it. */
async function underline(): Promise<boolean> {
  const [words, { current }] = [wordsOf(call.value), documents];
  reading.abort();
  problems.replaceChildren();
  if (words.length < 2 || current?.shelf !== callShelf) return false;
  const page = await run(
    callShelf,
    { arguments: words, unsaved: documents.unsaved(callShelf), mode: "read" },
    (reading = new AbortController()).signal,
  );
  const errors = page.diagnostics.filter((own) => own.severity === "error");
  if (documents.current === current)
    editor.underline(page.diagnostics.filter((own) => own.location?.file === current.path));
  problems.replaceChildren(
    ...errors
      .slice(0, 3)
      .map(({ location, message }) =>
        html("p", { class: "message error" }, location ? `${location.file}:${location.line}: ` : "", message),
      ),
  );
  return page.sources.some((source) => source.path === current.path);
}

async function showSource(places: Place[], length: number): Promise<void> {
  const file = places[0]?.file;
  if (file?.startsWith("--")) return;
  if (file !== undefined && (documents.current?.path !== file || documents.current.shelf !== callShelf)) {
    await documents.open(callShelf, file);
    await showFiles();
  }
  editor.mark(
    places.filter((place) => place.file === documents.current?.path),
    length,
  );
}

async function saveFile(): Promise<void> {
  await documents.save();
  showName();
}

async function newFile(): Promise<void> {
  const path = html("input", { "aria-label": "Name", value: "model.smv" });
  if ((await ask("The new file's name. Its extension gives the language.", ["Cancel", "Create"], path)) !== "Create")
    return;
  await writeFile("own", path.value, "");
  await open("own", path.value);
}

async function copyFolder(): Promise<void> {
  const [path, text] = [documents.current?.path ?? "", editor.view.state.doc.toString()];
  await copyExample(path.split("/")[0] ?? "");
  await open("own", path);
  editor.view.dispatch({ changes: { from: 0, to: editor.view.state.doc.length, insert: text } });
}

function start(command?: string): void {
  if (command !== undefined) call.value = withCommand(wordsOf(call.value), command).map(quoted).join(" ");
  if (call.value.trim() !== "")
    questions.ask(callShelf, { arguments: wordsOf(call.value), unsaved: documents.unsaved(callShelf) });
}

addEventListener("keydown", (event) => {
  const isChord = event.ctrlKey || event.metaKey;
  if (event.key === "Escape") questions.cancel();
  else if (event.key === "Enter" && (isChord || event.target === call)) start();
  else if (event.key === "s" && isChord) attempt(saveFile);
  else return;
  if (event.key !== "Escape") event.preventDefault();
});
addEventListener("beforeunload", (event) => {
  if (Object.keys({ ...documents.unsaved("own"), ...documents.unsaved("examples") }).length > 0) event.preventDefault();
});

document.body.append(
  html(
    "header",
    {},
    html("h1", {}, "Interlock"),
    call,
    suggestions,
    button("Run", () => start(), { class: "primary", title: "Ctrl+Enter" }),
    ...[...commands].map(([label, command]) => button(label, () => start(command))),
    themeSwitch(),
  ),
  html(
    "div",
    { class: "split studio" },
    files,
    html(
      "section",
      { class: "editor", "aria-label": "Editor" },
      html("div", { class: "bar" }, name, save, copy),
      editor.view.dom,
      problems,
    ),
    questions.element,
  ),
);
attempt(showFiles);
