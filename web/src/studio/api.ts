// The calls to the server of `interlock serve`. Each carries the token from the page's address.

import type { Page } from "../page";

/** Where a file lies: in the folder that the user serves, or among the examples, which are read-only. */
export type Workspace = "own" | "examples";

export type FileListing = Record<Workspace, string[]> & {
  /** The path of the user's folder. */
  folder: string;
};

export interface FileContent {
  text: string;
  /** Changes whenever the file does, so that a save can tell whether it would overwrite someone's changes. */
  version: string;
}

export interface Progress {
  decided: number;
  total: number;
  bytes: number;
  activity: string;
  /** The verdicts that were reached since the last report of progress. */
  verdicts: { name: string; verdict: "holds" | "fails" }[];
}

export interface RunRequest {
  /** The command line, without the program's name. */
  arguments: string[];
  /** The text of each file that has unsaved changes, by its path. The server reads these instead of the files. */
  unsaved: Record<string, string>;
  /** Instead of running the command: only read its model, simulate it step by step, or play its game. */
  mode?: "read" | "step" | "play";
  /** All the choices so far: indices in a simulation, and the values of the user's inputs in a game. */
  moves?: (number | Record<string, string>)[];
  /** How many steps to take at random after the moves. */
  random?: number;
}

/** One line of the answer to a run. Lines of progress come first, and then the page or a failure. */
interface RunEvent {
  page?: Page;
  progress?: Progress;
  failure?: string;
}

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const token = new URLSearchParams(location.search).get("token") ?? "";

async function send(
  method: string,
  route: string,
  query: Record<string, string>,
  body?: object,
  signal?: AbortSignal,
): Promise<Response> {
  const response = await fetch(`/api/${route}?${String(new URLSearchParams(query))}`, {
    method,
    headers: { "X-Token": token },
    body: body && JSON.stringify(body),
    signal,
  });
  if (!response.ok) {
    throw new HttpError(response.status, await response.text());
  }
  return response;
}

export async function listFiles(): Promise<FileListing> {
  const response = await send("GET", "files", {});
  return (await response.json()) as FileListing;
}

export async function readFile(workspace: Workspace, path: string): Promise<FileContent> {
  const response = await send("GET", "file", { shelf: workspace, path });
  return (await response.json()) as FileContent;
}

/** Returns the new version. The server refuses unless the file is still at the given version or, with none, is new. */
export async function writeFile(workspace: Workspace, path: string, text: string, version?: string): Promise<string> {
  const response = await send("PUT", "file", { shelf: workspace, path }, { text, version });
  const written = (await response.json()) as { version: string };
  return written.version;
}

/** Copies the folder of an example into the user's folder. */
export async function copyExample(folder: string): Promise<void> {
  await send("POST", "copy", { path: folder });
}

/** Runs a command. Aborting the signal ends the work on the server too. */
export async function run(
  workspace: Workspace,
  request: RunRequest,
  signal: AbortSignal,
  onprogress?: (progress: Progress) => void,
): Promise<Page> {
  const response = await send("POST", "run", { shelf: workspace }, request, signal);
  for await (const line of linesOf(response)) {
    const { page, progress, failure } = JSON.parse(line) as RunEvent;
    if (page) {
      return page;
    }
    if (failure !== undefined) {
      throw new Error(failure);
    }
    if (progress) {
      onprogress?.(progress);
    }
  }
  throw new Error("The server gave no answer.");
}

/** The complete lines of a response, each as soon as it has arrived. */
async function* linesOf(response: Response): AsyncGenerator<string> {
  if (!response.body) {
    return;
  }
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let line = "";
  for (;;) {
    const chunk = await reader.read();
    if (chunk.done) {
      return;
    }
    const [restOfLine = "", ...lineStarts] = chunk.value.split("\n");
    line += restOfLine;
    for (const start of lineStarts) {
      yield line;
      line = start;
    }
  }
}
