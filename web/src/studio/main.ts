// The workbench that `interlock serve` shows: a command line above the files, an editor and the answers.
// This file makes those parts and connects them.

import { button, html } from "../dom";
import type { Diagnostic, Place } from "../page";
import { themeSwitch } from "../views/theme";
import { AnswerPane } from "./answer-pane";
import { copyExample, type FileListing, listFiles, run, type Workspace, writeFile } from "./api";
import { findReadmeCommands, quote, splitWords, withCommand } from "./command-line";
import { askUser } from "./dialog";
import { Documents } from "./documents";
import { Editor } from "./editor";
import { fileList } from "./files";
import { isModel } from "./languages";

/** The model is read for errors after this pause in typing. Less shows them sooner, and reads it more often. */
const typingPauseMilliseconds = 400;
const mostErrorsListed = 3;

const commandsByButton = new Map([
  ["Check", "check"],
  ["Explore", "explore"],
  ["Simulate", "simulate"],
  ["Synthesize", "synth"],
]);

/** The workspace that the paths in the command line refer to. */
let commandWorkspace: Workspace = "own";
let typingTimer = 0;
let latestRead = new AbortController();

const editor = new Editor(onEdit);
const documents = new Documents(editor);
const answers = new AnswerPane((places, length = 0) => inBackground(() => showSource(places, length)));

const sidebar = html("nav", { "aria-label": "Files" });
const fileName = html("span", { class: "code name" });
const errorList = html("div", { class: "problems", "aria-live": "polite" });
const saveButton = button("Save", () => inBackground(saveFile), { title: "Ctrl+S", hidden: true });
const copyButton = button("Copy to my folder", () => inBackground(copyCurrentExample), { hidden: true });
const commandLine = html("input", {
  class: "call code",
  "aria-label": "Command",
  placeholder: "check model.smv -D N=2",
  spellcheck: "false",
});
const suggestions = html("select", {
  "aria-label": "Commands from the README",
  hidden: true,
  onchange: takeSuggestion,
});

/** Starts some work, and shows its error if it fails. Being aborted is no failure. */
function inBackground(work: () => Promise<unknown>): void {
  work().catch((reason: unknown) => {
    const error = reason as Error;
    if (error.name !== "AbortError") {
      answers.showWarning(error.message);
    }
  });
}

// Files

function refreshEditorBar(): void {
  const { current } = documents;
  saveButton.hidden = current?.workspace !== "own";
  copyButton.hidden = current?.workspace !== "examples";
  if (!current) {
    fileName.textContent = "";
    return;
  }
  const isUnsaved = current.path in documents.unsaved(current.workspace);
  fileName.textContent = isUnsaved ? `${current.path} ●` : current.path;
}

async function refreshSidebar(): Promise<FileListing> {
  const listing = await listFiles();

  function listOf(title: string, workspace: Workspace): HTMLElement {
    const currentPath = documents.current?.workspace === workspace ? documents.current.path : undefined;
    return fileList(title, listing[workspace], currentPath, (path) => inBackground(() => openFile(workspace, path)));
  }

  const hadFocus = sidebar.contains(document.activeElement);
  const newFileButton = button("New file", () => inBackground(createFile));
  sidebar.replaceChildren(listOf("Your folder", "own"), newFileButton, listOf("Examples", "examples"));
  sidebar.title = listing.folder;
  if (hadFocus) {
    sidebar.querySelector<HTMLElement>("[aria-current]")?.focus();
  }
  refreshEditorBar();
  return listing;
}

/** Opens a file, and sets the command line to one for it, unless the file is part of the command's model already. */
async function openFile(workspace: Workspace, path: string): Promise<void> {
  await documents.open(workspace, path);
  const listing = await refreshSidebar();
  const readmeCommands = await findReadmeCommands(workspace, path, listing[workspace]);

  const isPartOfModel = workspace === commandWorkspace && (await readModel());
  if (isPartOfModel) {
    if (readmeCommands.length > 0) {
      showSuggestions(readmeCommands);
    }
    return;
  }

  if (readmeCommands.length > 0 || isModel(path)) {
    commandWorkspace = workspace;
    commandLine.value = readmeCommands[0] ?? `check ${quote(path)}`;
  }
  showSuggestions(readmeCommands);
  await readModel();
}

async function saveFile(): Promise<void> {
  await documents.save();
  refreshEditorBar();
}

async function createFile(): Promise<void> {
  const name = html("input", { "aria-label": "Name", value: "model.smv" });
  const choice = await askUser("The new file's name. Its extension gives the language.", ["Cancel", "Create"], name);
  if (choice === "Create") {
    await writeFile("own", name.value, "");
    await openFile("own", name.value);
  }
}

/** Copies the open example's folder to the user's, and opens the copy with what has been typed so far. */
async function copyCurrentExample(): Promise<void> {
  const path = documents.current?.path ?? "";
  const { text } = editor;
  const [folder = ""] = path.split("/");
  await copyExample(folder);
  await openFile("own", path);
  editor.replaceText(text);
}

// The editor

function onEdit(): void {
  refreshEditorBar();
  clearTimeout(typingTimer);
  typingTimer = setTimeout(() => inBackground(readModel), typingPauseMilliseconds);
}

/** Has the server read the command's model, and shows its diagnostics. Returns whether the open file is part of it. */
async function readModel(): Promise<boolean> {
  const words = splitWords(commandLine.value);
  const { current } = documents;
  latestRead.abort();
  errorList.replaceChildren();
  const namesModel = words.length >= 2;
  if (!namesModel || current?.workspace !== commandWorkspace) {
    return false;
  }

  latestRead = new AbortController();
  const unsaved = documents.unsaved(commandWorkspace);
  const page = await run(commandWorkspace, { arguments: words, unsaved, mode: "read" }, latestRead.signal);

  // The user may have opened another file meanwhile.
  if (documents.current === current) {
    editor.underline(page.diagnostics.filter((diagnostic) => diagnostic.location?.file === current.path));
  }
  const errors = page.diagnostics.filter((diagnostic) => diagnostic.severity === "error");
  errorList.replaceChildren(...errors.slice(0, mostErrorsListed).map(errorView));
  return page.sources.some((source) => source.path === current.path);
}

function errorView({ location, message }: Diagnostic): HTMLElement {
  return html("p", { class: "message error" }, location && `${location.file}:${location.line}: `, message);
}

/** Marks places in the editor, after opening the file of the first. */
async function showSource(places: Place[], length: number): Promise<void> {
  const file = places[0]?.file;
  // A property that was given on the command line has its option's name in place of a file.
  if (file?.startsWith("--")) {
    return;
  }
  const { current } = documents;
  const isOpen = current?.workspace === commandWorkspace && current.path === file;
  if (file !== undefined && !isOpen) {
    await documents.open(commandWorkspace, file);
    await refreshSidebar();
  }
  const placesInFile = places.filter((place) => place.file === documents.current?.path);
  editor.mark(placesInFile, length);
}

// The command line

function showSuggestions(commandLines: string[]): void {
  const withoutFolders = (text: string) => text.replace(/\S*\//g, "");
  const options = commandLines.map((text) => html("option", { value: text }, withoutFolders(text)));
  suggestions.replaceChildren(html("option", {}, "From the README…"), ...options);
  suggestions.hidden = options.length === 0;
}

function takeSuggestion(): void {
  commandLine.value = suggestions.value;
  suggestions.selectedIndex = 0;
}

function runCommandLine(): void {
  if (commandLine.value.trim() !== "") {
    const unsaved = documents.unsaved(commandWorkspace);
    answers.start(commandWorkspace, { arguments: splitWords(commandLine.value), unsaved });
  }
}

/** Runs another command on the command line's model. */
function runCommand(command: string): void {
  const words = withCommand(splitWords(commandLine.value), command);
  commandLine.value = words.map(quote).join(" ");
  runCommandLine();
}

// The page

function handleShortcut(event: KeyboardEvent): void {
  const hasModifier = event.ctrlKey || event.metaKey;
  if (event.key === "Escape") {
    answers.cancel();
  } else if (event.key === "Enter" && (hasModifier || event.target === commandLine)) {
    runCommandLine();
    event.preventDefault();
  } else if (event.key === "s" && hasModifier) {
    inBackground(saveFile);
    event.preventDefault();
  }
}

/** Makes the browser ask before the page is closed. */
function guardUnsavedChanges(event: BeforeUnloadEvent): void {
  const unsaved = { ...documents.unsaved("own"), ...documents.unsaved("examples") };
  if (Object.keys(unsaved).length > 0) {
    event.preventDefault();
  }
}

function header(): HTMLElement {
  return html(
    "header",
    {},
    html("h1", {}, "Interlock"),
    commandLine,
    suggestions,
    button("Run", runCommandLine, { class: "primary", title: "Ctrl+Enter" }),
    ...[...commandsByButton].map(([label, command]) => button(label, () => runCommand(command))),
    themeSwitch(),
  );
}

function editorPane(): HTMLElement {
  const bar = html("div", { class: "bar" }, fileName, saveButton, copyButton);
  return html("section", { class: "editor", "aria-label": "Editor" }, bar, editor.view.dom, errorList);
}

addEventListener("keydown", handleShortcut);
addEventListener("beforeunload", guardUnsavedChanges);
document.body.append(header(), html("div", { class: "split studio" }, sidebar, editorPane(), answers.element));
inBackground(refreshSidebar);
