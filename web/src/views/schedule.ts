// The sections of a report that show a schedule, and the recoveries from each fault in it.

import { html, link, section } from "../dom";
import type { Recovery, Schedule, ScheduleRow } from "../page";
import { ganttChart } from "./gantt";
import { tabs } from "./tabs";

export function scheduleSections(schedule: Schedule, recoveries: Recovery[] = []): HTMLElement[] {
  const sections = [section("Schedule", chartAndTable(schedule.columns, schedule.rows, schedule.cycleStart))];
  if (recoveries.length > 0) {
    sections.push(recoveriesSection(schedule.columns, recoveries));
  }
  return sections;
}

function chartAndTable(columns: string[], rows: ScheduleRow[], cycleStart?: number): HTMLElement {
  const views = new Map([
    ["Gantt chart", () => ganttChart(columns, rows, cycleStart)],
    ["Table", () => timetable(columns, rows, cycleStart)],
  ]);
  return tabs(views);
}

function headingRow(names: string[]): HTMLElement {
  return html("tr", {}, ...names.map((name) => html("th", {}, name)));
}

function timetable(columns: string[], rows: ScheduleRow[], cycleStart = Infinity): HTMLElement {
  function drawRow(row: ScheduleRow, index: number): HTMLElement {
    const reward = row.reward ? String(row.reward) : "";
    const cells = [String(row.time), ...row.values, reward, row.actions.join(", ")];
    return html("tr", { class: index >= cycleStart ? "looping" : "" }, ...cells.map((cell) => html("td", {}, cell)));
  }

  const heading = headingRow(["time", ...columns, "reward", "steps"]);
  const table = html("table", { class: "code" }, heading, ...rows.map(drawRow));
  return html("div", { class: "scroller tall", tabindex: 0 }, table);
}

/** A table of the faults, and below it the recovery that the reader picks. At first that is the costliest. */
function recoveriesSection(columns: string[], recoveries: Recovery[]): HTMLElement {
  const detail = html("div");

  function show(recovery: Recovery): void {
    detail.replaceChildren(html("h3", {}, `After ${recovery.fault}`), chartAndTable(columns, recovery.rows));
  }

  function drawRow(recovery: Recovery): HTMLElement {
    const exists = recovery.cost !== null;
    return html(
      "tr",
      {},
      html("td", {}, String(recovery.time)),
      html("td", {}, exists ? String(recovery.cost) : html("span", { class: "badge fails" }, "none")),
      html("td", { class: "code" }, exists ? link(recovery.fault, () => show(recovery)) : recovery.fault),
    );
  }

  const [costliest] = recoveries
    .filter((recovery) => recovery.cost !== null)
    .sort((first, second) => (second.cost ?? 0) - (first.cost ?? 0));
  if (costliest) {
    show(costliest);
  }

  const table = html("table", {}, headingRow(["Time", "Cost", "Fault"]), ...recoveries.map(drawRow));
  return section("Recoveries", html("div", { class: "scroller" }, table), detail);
}
