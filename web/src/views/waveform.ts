// A trace as a timing diagram, with a wave for each variable.
//
// The SVG is only as large as its frame and sticks to it, while an empty element of the full size gives the scroll
// bars. Every scroll draws the steps and variables that are then in sight, so the size of the trace does not matter.

import { button, classes, html, svg } from "../dom";
import { clamp, range } from "../numbers";
import { baseline, characterWidth, hueClassOf, rowHeight, truncate, truncateToPixels } from "../text";
import { type TraceCursor, VariableHistory } from "../trace-cursor";

/** The values that are drawn as a low or a high level. */
const isHighByValue = new Map([
  ["FALSE", false],
  ["TRUE", true],
  ["false", false],
  ["true", true],
  ["'0'", false],
  ["'1'", true],
  ["0", false],
  ["1", true],
]);

// Sizes in pixels. The legend on the left has each variable's name and its current value.
const maxLegendWidth = 380;
const legendValueWidth = 100;
const legendPadding = 8;
const wavePadding = 4;
/** How far a wave is drawn beyond the frame, so that its cut ends are out of sight. */
const overhang = 9;

const mostValueCharacters = 11;

// The width of a step. At first the trace is fitted to the frame, unless it is too long for that to be readable.
const longestFittedTrace = 300;
const initialStepWidth = { min: 4, minIfLong: 24, max: 96 };
const zoomedStepWidth = { min: 3, max: 160 };
const zoomFactor = 1.5;

/** The ruler numbers every n-th step, with the least n that leaves room for the digits. */
const rulerIntervals = [1, 2, 5, 10, 20, 50];
const widestRulerInterval = 100;

export function waveforms(cursor: TraceCursor): HTMLElement {
  const diagram = new TimingDiagram(cursor);
  // The frame has no size until it is in the page, so this also does the first paint.
  new ResizeObserver(() => diagram.revealCursor()).observe(diagram.frame);
  cursor.watch(() => diagram.revealCursor());

  const zoomButtons = html(
    "div",
    { class: "zoom" },
    button("−", () => diagram.zoom(1 / zoomFactor), { "aria-label": "Zoom out" }),
    button("+", () => diagram.zoom(zoomFactor), { "aria-label": "Zoom in" }),
  );
  return html("div", { class: "zoomable" }, zoomButtons, diagram.frame);
}

/** A variable that is in sight, and the top of its row. */
interface Lane {
  variable: VariableHistory;
  top: number;
}

class TimingDiagram {
  private readonly picture = svg("svg", { class: "waves", onclick: (event: MouseEvent) => this.goToClick(event) });
  private readonly fullSize = html("div", {}, this.picture);
  readonly frame = html(
    "div",
    { class: "scroller", tabindex: 0, role: "region", "aria-label": "Waveforms", onscroll: () => this.paint() },
    this.fullSize,
  );
  private readonly legendWidth: number;
  private readonly singleBits: Set<VariableHistory>;
  /** The lane above the variables, if the steps have names. */
  private readonly actions: VariableHistory[];
  /** 0 until the frame has a size. */
  private stepWidth = 0;

  constructor(private readonly cursor: TraceCursor) {
    this.actions = actionLanes(cursor);
    this.legendWidth = legendWidthFor([...this.actions, ...cursor.variables]);
    this.singleBits = new Set(cursor.variables.filter(isSingleBit));
  }

  zoom(factor: number): void {
    this.stepWidth = clamp(this.stepWidth * factor, zoomedStepWidth.min, zoomedStepWidth.max);
    this.revealCursor();
  }

  /** Scrolls the current step into sight, and paints. */
  revealCursor(): void {
    const { cursor, frame, legendWidth } = this;
    const room = frame.clientWidth - legendWidth;
    if (this.stepWidth === 0 && room > 0) {
      const min = cursor.length > longestFittedTrace ? initialStepWidth.minIfLong : initialStepWidth.min;
      this.stepWidth = clamp(Math.floor(room / cursor.length), min, initialStepWidth.max);
    }

    const width = legendWidth + Math.max(room, cursor.length * this.stepWidth);
    const height = (this.shownLanes().length + 1) * rowHeight + wavePadding;
    setSize(this.fullSize, width, height);

    const isOutOfSight = this.xOf(cursor.step) < legendWidth || this.xOf(cursor.step + 1) > frame.clientWidth;
    if (isOutOfSight) {
      frame.scrollLeft = cursor.step * this.stepWidth - room / 2;
    }
    if (this.stepWidth > 0) {
      this.paint();
    }
  }

  private shownLanes(): VariableHistory[] {
    return [...this.actions, ...this.cursor.shownVariables];
  }

  /** Where a step begins, in the picture as it is scrolled now. */
  private xOf(step: number): number {
    return this.legendWidth + step * this.stepWidth - this.frame.scrollLeft;
  }

  private goToClick(event: MouseEvent): void {
    const x = event.clientX - this.picture.getBoundingClientRect().left;
    this.cursor.goTo(Math.floor((x - this.xOf(0)) / this.stepWidth));
  }

  private paint(): void {
    const { clientWidth: width, clientHeight: height, scrollLeft } = this.frame;
    const firstStep = Math.floor(scrollLeft / this.stepWidth);
    const stepAtRightEdge = Math.ceil((scrollLeft + width - this.legendWidth) / this.stepWidth);
    const lastStep = Math.min(this.cursor.lastStep, stepAtRightEdge);
    const lanes = this.lanesInSight();

    // Later elements cover earlier ones, so the waves slide under the legend, and both under the ruler.
    setSize(this.picture, width, height);
    this.picture.replaceChildren(
      ...this.drawBands(),
      ...lanes.flatMap((lane) => this.drawWave(lane, firstStep, lastStep)),
      svg("rect", { class: "cover", width: this.legendWidth, height }),
      ...lanes.flatMap((lane) => this.drawLegendEntry(lane)),
      svg("rect", { class: "cover ruler", width, height: rowHeight }),
      ...this.drawRuler(firstStep, lastStep),
    );
  }

  private lanesInSight(): Lane[] {
    const { scrollTop, clientHeight } = this.frame;
    const firstRow = Math.floor(scrollTop / rowHeight);
    const variables = this.shownLanes().slice(firstRow, firstRow + Math.ceil(clientHeight / rowHeight));
    // The ruler takes the top row.
    return variables.map((variable, index) => ({ variable, top: (1 + firstRow + index) * rowHeight - scrollTop }));
  }

  /** The upright bands that mark the loop, the step of the violation, and the current step. */
  private drawBands(): SVGElement[] {
    const { trace, step, length } = this.cursor;
    const bands: SVGElement[] = [];
    if (trace.loop !== null) {
      bands.push(this.drawBand("loop", trace.loop, length));
    }
    if (trace.explanation) {
      bands.push(this.drawBand("breaks", trace.explanation.step, trace.explanation.step + 1));
    }
    bands.push(this.drawBand("cursor", step, step + 1));
    return bands;
  }

  private drawBand(className: string, fromStep: number, toStep: number): SVGElement {
    const left = Math.max(0, this.xOf(fromStep));
    const right = Math.min(this.frame.clientWidth, this.xOf(toStep));
    return svg("rect", {
      class: className,
      x: left,
      width: Math.max(0, right - left),
      height: this.frame.clientHeight,
    });
  }

  /** A segment for each value that the variable has between two steps. */
  private drawWave({ variable, top }: Lane, firstStep: number, lastStep: number): SVGElement[] {
    const drawSegment = this.singleBits.has(variable) ? drawLevel : drawBusValue;
    const firstChange = Math.max(0, variable.lastChangeBy(firstStep));
    return range(firstChange, variable.lastChangeBy(lastStep) + 1).flatMap((change) => {
      const value = variable.values[change];
      if (value === null || value === undefined) {
        return [];
      }
      const fromStep = variable.changeSteps[change] ?? 0;
      const toStep = variable.changeSteps[change + 1] ?? this.cursor.length;
      return drawSegment(value, {
        left: Math.max(this.legendWidth - overhang, this.xOf(fromStep)),
        right: Math.min(this.frame.clientWidth + overhang, this.xOf(toStep)),
        high: top + wavePadding,
        low: top + rowHeight - wavePadding,
      });
    });
  }

  private drawLegendEntry({ variable, top }: Lane): SVGElement[] {
    const y = top + baseline;
    const isCause = this.cursor.causes.includes(variable);
    const name = truncateToPixels(variable.name, this.legendWidth - legendValueWidth);
    const value = truncate(variable.valueAt(this.cursor.step) ?? "", mostValueCharacters);
    return [
      svg("text", { x: legendPadding, y, class: isCause ? "cause" : "" }, name, svg("title", {}, variable.name)),
      svg("text", { x: this.legendWidth - legendPadding, y, "text-anchor": "end", class: "quiet" }, value),
    ];
  }

  private drawRuler(firstStep: number, lastStep: number): SVGElement[] {
    const { loop } = this.cursor.trace;
    const caption = loop === null ? "step" : `step (the loop is ${loop} to ${this.cursor.lastStep})`;
    const numberWidth = characterWidth * (String(lastStep).length + 1);
    const interval = rulerIntervals.find((steps) => steps * this.stepWidth > numberWidth) ?? widestRulerInterval;
    const isNumbered = (step: number) => step % interval === 0 && this.xOf(step) >= this.legendWidth;
    const numberedSteps = range(firstStep, lastStep + 1).filter(isNumbered);
    return [
      svg("text", { x: legendPadding, y: baseline, class: "quiet" }, caption),
      ...numberedSteps.map((step) => this.drawStepNumber(step)),
    ];
  }

  private drawStepNumber(step: number): SVGElement {
    const position = { x: this.xOf(step + 0.5), y: baseline, "text-anchor": "middle" };
    return svg("text", { ...position, class: classes("quiet", this.cursor.classesOf(step)) }, String(step));
  }
}

/** One lane with the event or the process that leads to each step, or none if no step names one. */
function actionLanes({ trace }: TraceCursor): VariableHistory[] {
  if (!trace.steps.some((step) => step.action)) {
    return [];
  }
  const lane = new VariableHistory("(action)", null);
  for (const [index, step] of trace.steps.entries()) {
    lane.changeSteps.push(index);
    lane.values.push(step.action);
  }
  return [lane];
}

function legendWidthFor(variables: VariableHistory[]): number {
  const gap = 10;
  const longestName = variables.reduce((longest, variable) => Math.max(longest, variable.name.length), 0);
  return Math.min(maxLegendWidth, legendValueWidth + gap + characterWidth * longestName);
}

function isSingleBit(variable: VariableHistory): boolean {
  return variable.values.every((value) => value === null || isHighByValue.has(value));
}

function setSize(element: Element, width: number, height: number): void {
  element.setAttribute("style", `width: ${width}px; height: ${height}px`);
}

/** The edges of the part of a wave that has one value. */
interface Segment {
  left: number;
  right: number;
  high: number;
  low: number;
}

function drawLevel(value: string, { left, right, high, low }: Segment): SVGElement[] {
  if (isHighByValue.get(value)) {
    return [svg("path", { class: "bit high", d: `M${left} ${low}V${high}H${right}V${low}` })];
  }
  return [svg("path", { class: "bit", d: `M${left} ${low}H${right}` })];
}

/** A box with pointed ends, and the value in it. */
function drawBusValue(value: string, { left, right, high, low }: Segment): SVGElement[] {
  const middle = (high + low) / 2;
  const tip = Math.min(3, (right - left) / 2);
  const upperHalf = `M${left} ${middle}L${left + tip} ${high}H${right - tip}L${right} ${middle}`;
  const lowerHalf = `L${right - tip} ${low}H${left + tip}Z`;
  const label = truncateToPixels(value, right - left - wavePadding);
  return [
    svg("path", { class: `bus ${hueClassOf(value)}`, d: upperHalf + lowerHalf }, svg("title", {}, value)),
    svg("text", { x: (left + right) / 2, y: low - wavePadding, "text-anchor": "middle" }, label),
  ];
}
