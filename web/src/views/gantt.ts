import { button, html, hue, range, shortened, svg, tabs } from "../dom";
import type { Recovery, Row, Schedule } from "../page";
import { rowHeight } from "./rows";

/** A bar for each stretch of time in which a column keeps its value. */
function gantt(columns: string[], rows: Row[], cycleStart?: number): HTMLElement {
  const timed = rows.filter((row) => row.duration > 0);
  const end = Math.max(
    1,
    timed.reduce((sum, row) => sum + row.duration, 0),
  );
  const [left, unit] = [
    24 + 7.3 * Math.max(6, ...columns.map((name) => Math.min(name.length, 32))),
    Math.min(60, Math.max(640 / end, (26 * timed.length) / end)),
  ];
  const lanes = [
    ...columns.map((name, index) => ({ name, valueOf: (row: Row) => row.values[index] ?? "" })),
    { name: "reward", valueOf: (row: Row) => (row.reward ? `${row.reward > 0 ? "+" : ""}${row.reward}` : "") },
  ];
  const every = Math.ceil((7.3 * (String(end).length + 1)) / unit);
  const height = (lanes.length + 2) * rowHeight;
  const cycle = cycleStart === undefined ? undefined : rows[cycleStart]?.time;
  return html(
    "div",
    { class: "scroller tall", tabindex: 0, role: "img", "aria-label": "Gantt chart" },
    svg(
      "svg",
      { width: left + end * unit + 16, height },
      cycle !== undefined &&
        svg("rect", { class: "loop", x: left + cycle * unit, width: (end - cycle) * unit, height }),
      cycle !== undefined &&
        svg("text", { x: left + cycle * unit + 6, y: height - 7, class: "looping" }, "↻ the cycle"),
      ...timed
        .filter((row) => row.time % every === 0)
        .map((row) => svg("text", { x: left + row.time * unit + 3, y: 16, class: "quiet" }, String(row.time))),
      ...lanes.flatMap(({ name, valueOf }, lane) => {
        const top = (lane + 1) * rowHeight;
        const starts = timed.filter(
          (row, index) =>
            name === "reward" || timed[index - 1] === undefined || valueOf(timed[index - 1] ?? row) !== valueOf(row),
        );
        return [
          svg("text", { x: 8, y: top + 16 }, shortened(name, 32)),
          ...starts.flatMap((row, index) => {
            const [x, width, value] = [
              left + row.time * unit,
              ((starts[index + 1]?.time ?? end) - row.time) * unit,
              valueOf(row),
            ];
            return value === ""
              ? []
              : [
                  svg(
                    "rect",
                    {
                      class: `bus ${/^(-\d+|FALSE|'0')$/.test(value) ? "idle" : hue(value)}`,
                      x: x + 1,
                      y: top + 3,
                      width: Math.max(1, width - 2),
                      height: rowHeight - 6,
                      rx: 3,
                    },
                    svg("title", {}, `${value}\n${row.actions.join(", ")}`),
                  ),
                  svg(
                    "text",
                    { x: x + width / 2, y: top + 16, "text-anchor": "middle" },
                    shortened(value, Math.floor(width / 7.3)),
                  ),
                ];
          }),
        ];
      }),
    ),
  );
}

function timetable(columns: string[], rows: Row[], cycleStart?: number): HTMLElement {
  return html(
    "div",
    { class: "scroller tall", tabindex: 0 },
    html(
      "table",
      { class: "code" },
      html("tr", {}, ...["time", ...columns, "reward", "steps"].map((name) => html("th", {}, name))),
      ...rows.map((row, index) =>
        html(
          "tr",
          { class: index >= (cycleStart ?? Infinity) ? "looping" : "" },
          ...[String(row.time), ...row.values, row.reward ? String(row.reward) : "", row.actions.join(", ")].map(
            (cell) => html("td", {}, cell),
          ),
        ),
      ),
    ),
  );
}

function views(columns: string[], rows: Row[], cycleStart?: number): HTMLElement {
  return tabs(
    new Map([
      ["Gantt chart", () => gantt(columns, rows, cycleStart)],
      ["Table", () => timetable(columns, rows, cycleStart)],
    ]),
  );
}

export function scheduleView(schedule: Schedule, recoveries: Recovery[] = []): HTMLElement[] {
  const chosen = html("div");
  const show = (recovery: Recovery) =>
    chosen.replaceChildren(html("h3", {}, `After ${recovery.fault}`), views(schedule.columns, recovery.rows));
  const worst = recoveries
    .filter((own) => own.cost !== null)
    .sort((one, other) => (other.cost ?? 0) - (one.cost ?? 0))[0];
  if (worst) show(worst);
  return [
    html("section", {}, html("h2", {}, "Schedule"), views(schedule.columns, schedule.rows, schedule.cycleStart)),
    ...range(0, Math.min(1, recoveries.length)).map(() =>
      html(
        "section",
        {},
        html("h2", {}, "Recoveries"),
        html(
          "div",
          { class: "scroller" },
          html(
            "table",
            {},
            html("tr", {}, ...["Time", "Cost", "Fault"].map((name) => html("th", {}, name))),
            ...recoveries.map((own) =>
              html(
                "tr",
                {},
                html("td", {}, String(own.time)),
                html("td", {}, own.cost === null ? html("span", { class: "badge fails" }, "none") : String(own.cost)),
                html(
                  "td",
                  { class: "code" },
                  own.cost === null ? own.fault : button(own.fault, () => show(own), { class: "link" }),
                ),
              ),
            ),
          ),
        ),
        chosen,
      ),
    ),
  ];
}
