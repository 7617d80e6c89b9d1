import { readFile, type Shelf } from "./api";

/** Splits a call into words, as a shell does with quotes, and no more. */
export function wordsOf(call: string): string[] {
  return (call.match(/(?:'[^']*'|"[^"]*"|\S)+/g) ?? []).map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, "$1$2"));
}

export function quoted(word: string): string {
  return /^[^\s'"]+$/.test(word) ? word : word.includes("'") ? `"${word}"` : `'${word}'`;
}

const optionsOfAnyCommand = new Set(["-D", "--top", "--language", "--timeout", "--memory", "--threads"]);

/** The same model with the same macros, for another command. */
export function withCommand(words: string[], command: string): string[] {
  if (words[0] === command) return words;
  const firstOption = words.findIndex((word) => word.startsWith("-"));
  const files = words.slice(1, firstOption < 0 ? undefined : firstOption);
  return [
    command,
    ...(words[0] === "compare" ? files.slice(0, 1) : files),
    ...words.flatMap((word, index) => (optionsOfAnyCommand.has(word) ? [word, words[index + 1] ?? ""] : [])),
  ];
}

/** The calls that the README beside a file shows for it. */
export async function suggestedCalls(shelf: Shelf, path: string, files: string[]): Promise<string[]> {
  const readme = path.replace(/[^/]*$/, "README.md");
  const text = files.includes(readme) ? (await readFile(shelf, readme)).text : "";
  return [...text.matchAll(/^\$ (?:\.\/)?interlock (.*)$/gm)]
    .map((line) => (line[1] ?? "").replaceAll(" examples/", " "))
    .filter((call) => call.includes(path) || path === readme);
}
