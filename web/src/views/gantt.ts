// A schedule as a Gantt chart: a lane for each column, with a bar for each stretch of time in which it keeps its value.

import { html, svg } from "../dom";
import type { ScheduleRow } from "../page";
import { baseline, characterWidth, hueClassOf, rowHeight, truncate, truncateToPixels } from "../text";

const rewardLane = "reward";
const mostNameCharacters = 32;

// Sizes in pixels. The chart takes its preferred width, or more if its rows would be too narrow on average.
const preferredWidth = 640;
const minAverageRowWidth = 26;
const maxTimeUnitWidth = 60;

/** The values that are drawn in grey. */
const idleValue = /^(-\d+|FALSE|'0')$/;

interface Lane {
  name: string;
  valueOf: (row: ScheduleRow) => string;
}

/** The horizontal axis. */
interface TimeAxis {
  /** Where time 0 is. */
  left: number;
  unitWidth: number;
  endTime: number;
}

/** @param cycleStart The index of the row from which the schedule repeats. */
export function ganttChart(columns: string[], rows: ScheduleRow[], cycleStart?: number): HTMLElement {
  const timedRows = rows.filter((row) => row.duration > 0);
  const axis = timeAxisFor(columns, timedRows);
  const lanes: Lane[] = [
    ...columns.map((name, index) => ({ name, valueOf: (row: ScheduleRow) => row.values[index] ?? "" })),
    { name: rewardLane, valueOf: describeReward },
  ];

  // There is a row for the times above the lanes, and one for the cycle's caption below them.
  const height = (lanes.length + 2) * rowHeight;
  const cycleTime = cycleStart === undefined ? undefined : rows[cycleStart]?.time;
  const chart = svg(
    "svg",
    { width: xOf(axis, axis.endTime) + 16, height },
    ...(cycleTime === undefined ? [] : drawCycle(axis, cycleTime, height)),
    ...drawTimes(axis, timedRows),
    ...lanes.flatMap((lane, index) => drawLane(axis, timedRows, lane, (index + 1) * rowHeight)),
  );
  return html("div", { class: "scroller tall", tabindex: 0, role: "img", "aria-label": "Gantt chart" }, chart);
}

function timeAxisFor(columns: string[], rows: ScheduleRow[]): TimeAxis {
  const totalDuration = rows.reduce((sum, row) => sum + row.duration, 0);
  const endTime = Math.max(1, totalDuration);
  const longestName = Math.max(rewardLane.length, ...columns.map((name) => name.length));
  const width = Math.max(preferredWidth, minAverageRowWidth * rows.length);
  return {
    left: 24 + characterWidth * Math.min(longestName, mostNameCharacters),
    unitWidth: Math.min(maxTimeUnitWidth, width / endTime),
    endTime,
  };
}

function xOf(axis: TimeAxis, time: number): number {
  return axis.left + time * axis.unitWidth;
}

function describeReward({ reward }: ScheduleRow): string {
  if (!reward) {
    return "";
  }
  return reward > 0 ? `+${reward}` : String(reward);
}

function drawCycle(axis: TimeAxis, startTime: number, height: number): SVGElement[] {
  const x = xOf(axis, startTime);
  return [
    svg("rect", { class: "loop", x, width: (axis.endTime - startTime) * axis.unitWidth, height }),
    svg("text", { x: x + 6, y: height - 7, class: "looping" }, "↻ the cycle"),
  ];
}

/** The times at which rows start, as far as there is room for their digits. */
function drawTimes(axis: TimeAxis, rows: ScheduleRow[]): SVGElement[] {
  const numberWidth = characterWidth * (String(axis.endTime).length + 1);
  const interval = Math.ceil(numberWidth / axis.unitWidth);
  return rows
    .filter((row) => row.time % interval === 0)
    .map((row) => svg("text", { x: xOf(axis, row.time) + 3, y: baseline, class: "quiet" }, String(row.time)));
}

function drawLane(axis: TimeAxis, rows: ScheduleRow[], lane: Lane, top: number): SVGElement[] {
  // Equal values in a row make one bar, except that each reward is an event of its own.
  const barStarts = rows.filter((row, index) => {
    const previous = rows[index - 1];
    return lane.name === rewardLane || previous === undefined || lane.valueOf(previous) !== lane.valueOf(row);
  });

  const elements = [svg("text", { x: 8, y: top + baseline }, truncate(lane.name, mostNameCharacters))];
  for (const [index, row] of barStarts.entries()) {
    const value = lane.valueOf(row);
    if (value !== "") {
      const endTime = barStarts[index + 1]?.time ?? axis.endTime;
      const box = { left: xOf(axis, row.time), top, width: (endTime - row.time) * axis.unitWidth };
      elements.push(...drawBar(value, row.actions, box));
    }
  }
  return elements;
}

function drawBar(value: string, actions: string[], box: { left: number; top: number; width: number }): SVGElement[] {
  const { left, top, width } = box;
  const colour = idleValue.test(value) ? "idle" : hueClassOf(value);
  const outline = { x: left + 1, y: top + 3, width: Math.max(1, width - 2), height: rowHeight - 6, rx: 3 };
  const tooltip = svg("title", {}, `${value}\n${actions.join(", ")}`);
  return [
    svg("rect", { class: `bus ${colour}`, ...outline }, tooltip),
    svg("text", { x: left + width / 2, y: top + baseline, "text-anchor": "middle" }, truncateToPixels(value, width)),
  ];
}
