import type { Page } from "../page";

export type Shelf = "own" | "examples";

export interface Progress {
  decided: number;
  total: number;
  bytes: number;
  activity: string;
  /** Those that were reached since the last report of progress. */
  verdicts: { name: string; verdict: "holds" | "fails" }[];
}

export interface Request {
  arguments: string[];
  unsaved: Record<string, string>;
  mode?: "read" | "step" | "play";
  moves?: (number | Record<string, string>)[];
  /** Steps to take at random after the moves. */
  random?: number;
}

export class Refusal extends Error {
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
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response;
}

export async function listFiles(): Promise<Record<Shelf, string[]> & { folder: string }> {
  return (await send("GET", "files", {})).json() as Promise<Record<Shelf, string[]> & { folder: string }>;
}

export async function readFile(shelf: Shelf, path: string): Promise<{ text: string; version: string }> {
  return (await send("GET", "file", { shelf, path })).json() as Promise<{ text: string; version: string }>;
}

/** Gives the new version. It is refused unless the file is still at the one given or, with none, is new. */
export async function writeFile(shelf: Shelf, path: string, text: string, version?: string): Promise<string> {
  return ((await (await send("PUT", "file", { shelf, path }, { text, version })).json()) as { version: string })
    .version;
}

export async function copyExample(folder: string): Promise<void> {
  await send("POST", "copy", { path: folder });
}

/** Asks a question. To abort the signal ends the work on the server too. */
export async function run(
  shelf: Shelf,
  request: Request,
  signal: AbortSignal,
  onprogress?: (progress: Progress) => void,
): Promise<Page> {
  const reader = (await send("POST", "run", { shelf }, request, signal)).body
    ?.pipeThrough(new TextDecoderStream())
    .getReader();
  let line = "";
  for (let chunk; (chunk = (await reader?.read())?.value) !== undefined;) {
    for (const [index, piece] of chunk.split("\n").entries()) {
      if (index > 0) {
        const { page, progress, failure } = JSON.parse(line) as { page?: Page; progress?: Progress; failure?: string };
        if (page) return page;
        if (failure !== undefined) throw new Error(failure);
        if (progress) onprogress?.(progress);
      }
      line = index > 0 ? piece : line + piece;
    }
  }
  throw new Error("The server gave no answer.");
}
