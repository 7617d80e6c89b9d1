// The command line in the workbench's header: splitting it into words, rewriting it, and finding examples for it.

import { readFile, type Workspace } from "./api";

/** The options that every command has. Each takes one value. */
const commonOptions = new Set(["-D", "--top", "--language", "--timeout", "--memory", "--threads"]);

/** Splits a command line at spaces outside quotes, and drops the quotes. No other syntax of a shell is known. */
export function splitWords(commandLine: string): string[] {
  const words = commandLine.match(/(?:'[^']*'|"[^"]*"|\S)+/g) ?? [];
  return words.map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, "$1$2"));
}

/** Puts a word in quotes, if it needs them. */
export function quote(word: string): string {
  if (/^[^\s'"]+$/.test(word)) {
    return word;
  }
  return word.includes("'") ? `"${word}"` : `'${word}'`;
}

/** The words for another command on the same model. Only the options that every command has are kept. */
export function withCommand(words: string[], command: string): string[] {
  const [oldCommand] = words;
  if (oldCommand === command) {
    return words;
  }
  const firstOption = words.findIndex((word) => word.startsWith("-"));
  const files = words.slice(1, firstOption < 0 ? undefined : firstOption);
  const model = oldCommand === "compare" ? files.slice(0, 1) : files;
  const options = words.flatMap((word, index) => (commonOptions.has(word) ? [word, words[index + 1] ?? ""] : []));
  return [command, ...model, ...options];
}

/** The command lines that the README beside a file shows for it. For the README itself, all of them. */
export async function findReadmeCommands(workspace: Workspace, path: string, files: string[]): Promise<string[]> {
  const readme = path.replace(/[^/]*$/, "README.md");
  if (!files.includes(readme)) {
    return [];
  }
  const { text } = await readFile(workspace, readme);
  const promptLines = [...text.matchAll(/^\$ (?:\.\/)?interlock (.*)$/gm)];
  // A README's paths start at the repository's root, and the workbench's start inside examples/.
  const commandLines = promptLines.map((match) => (match[1] ?? "").replaceAll(" examples/", " "));
  // The workbench writes no controller, but shows its rules.
  const runnable = commandLines.map((commandLine) => commandLine.replace(/(?<=^synth .*) -o \S+/g, ""));
  return runnable.filter((commandLine) => path === readme || commandLine.includes(path));
}
