// The page that --report writes: the answer to one command beside the model's source. Its data is in the page itself.

import { html } from "../dom";
import type { Page } from "../page";
import { reportView } from "../views/report";
import { sourceView } from "../views/source";
import { themeSwitch } from "../views/theme";

function quoteForShell(word: string): string {
  return /^[\w./:=,-]+$/.test(word) ? word : `'${word}'`;
}

function header(page: Page): HTMLElement {
  const commandLine = page.arguments.map(quoteForShell).join(" ");
  return html("header", {}, html("h1", {}, "Interlock"), html("code", { class: "call" }, commandLine), themeSwitch());
}

function footer(page: Page): HTMLElement {
  const hashes = page.sources.map((source) => `${source.sha256}  ${source.path}`);
  const caption = `Interlock ${page.version}. The SHA-256 of each file, as UTF-8 with line feeds:`;
  return html("footer", { class: "quiet" }, caption, html("pre", {}, hashes.join("\n")));
}

function showPage(page: Page): void {
  const source = sourceView(page.sources);
  const report = reportView(page, { showSource: source.show, scene: page.scene, modelFile: page.sources[0]?.path });
  const main = html("main", {}, report, footer(page));
  document.body.append(header(page), html("div", { class: "split" }, main, page.sources.length > 0 && source.element));
}

showPage(JSON.parse(document.getElementById("data")?.textContent ?? "") as Page);
