import { html, themeSwitch } from "../dom";
import type { Page } from "../page";
import { reportView } from "../views/report";
import { sourceView } from "../views/source";

const page = JSON.parse(document.getElementById("data")?.textContent ?? "") as Page;
const source = sourceView(page.sources);
const call = page.arguments.map((word) => (/^[\w./:=,-]+$/.test(word) ? word : `'${word}'`)).join(" ");

document.body.append(
  html("header", {}, html("h1", {}, "Interlock"), html("code", { class: "call" }, call), themeSwitch()),
  html(
    "div",
    { class: "split" },
    html(
      "main",
      {},
      reportView(page, { showSource: source.show, scene: page.scene, model: page.sources[0]?.path }),
      html(
        "footer",
        { class: "quiet" },
        `Interlock ${page.version}. The SHA-256 of each file, as UTF-8 with line feeds:`,
        html("pre", {}, page.sources.map((own) => `${own.sha256}  ${own.path}`).join("\n")),
      ),
    ),
    page.sources.length > 0 ? source.element : "",
  ),
);
