import { button, html, hue, range, shortened, svg } from "../dom";
import type { Course, Run } from "../run";
import { rowHeight } from "./rows";

const levels = new Map([
  ["FALSE", 0],
  ["TRUE", 1],
  ["false", 0],
  ["true", 1],
  ["'0'", 0],
  ["'1'", 1],
  ["0", 0],
  ["1", 1],
]);
const letterWidth = 7.3;

/** A wave for each variable. Only the steps and the variables in sight are drawn. */
export function waveform(run: Run): HTMLElement {
  const namesWidth = Math.min(
    380,
    110 + letterWidth * run.courses.reduce((widest, course) => Math.max(widest, course.name.length), 0),
  );
  const binary = new Set(
    run.courses.filter((course) => course.values.every((value) => value === null || levels.has(value))),
  );
  const picture = svg("svg", {
    class: "waves",
    onclick: (event: MouseEvent) =>
      run.go(
        Math.floor(
          (event.clientX - picture.getBoundingClientRect().left - namesWidth + scroller.scrollLeft) / stepWidth,
        ),
      ),
  });
  const extent = html("div", {}, picture);
  const scroller = html(
    "div",
    { class: "scroller", tabindex: 0, role: "region", "aria-label": "Waveforms", onscroll: paint },
    extent,
  );
  let stepWidth = 0;
  const xOf = (step: number) => namesWidth + step * stepWidth - scroller.scrollLeft;

  function wave(course: Course, top: number, first: number, last: number): SVGElement[] {
    const [high, low] = [top + 4, top + rowHeight - 4];
    return range(Math.max(0, course.indexAt(first)), course.indexAt(last) + 1).flatMap((index) => {
      const value = course.values[index];
      const [from, to] = [
        Math.max(namesWidth - 9, xOf(course.steps[index] ?? 0)),
        Math.min(scroller.clientWidth + 9, xOf(course.steps[index + 1] ?? run.length)),
      ];
      if (value === null || value === undefined) return [];
      if (binary.has(course))
        return [
          svg(
            "path",
            levels.get(value)
              ? { class: "bit high", d: `M${from} ${low}V${high}H${to}V${low}` }
              : { class: "bit", d: `M${from} ${low}H${to}` },
          ),
        ];
      const edge = Math.min(3, (to - from) / 2);
      return [
        svg(
          "path",
          {
            class: `bus ${hue(value)}`,
            d: `M${from} ${top + rowHeight / 2}L${from + edge} ${high}H${to - edge}L${to} ${top + rowHeight / 2}L${to - edge} ${low}H${from + edge}Z`,
          },
          svg("title", {}, value),
        ),
        svg(
          "text",
          { x: (from + to) / 2, y: low - 4, "text-anchor": "middle" },
          shortened(value, Math.floor((to - from - 4) / letterWidth)),
        ),
      ];
    });
  }

  function paint(): void {
    const [width, height, shown] = [scroller.clientWidth, scroller.clientHeight, run.shown];
    const [first, last] = [
      Math.floor(scroller.scrollLeft / stepWidth),
      Math.min(run.length - 1, Math.ceil((scroller.scrollLeft + width - namesWidth) / stepWidth)),
    ];
    const firstRow = Math.floor(scroller.scrollTop / rowHeight);
    const lanes = shown
      .slice(firstRow, firstRow + Math.ceil(height / rowHeight))
      .map((course, index) => ({ course, top: (firstRow + index + 1) * rowHeight - scroller.scrollTop }));
    const band = (kind: string, from: number, to: number) =>
      svg("rect", {
        class: kind,
        x: Math.max(0, xOf(from)),
        width: Math.max(0, Math.min(width, xOf(to)) - Math.max(0, xOf(from))),
        height,
      });
    const every =
      [1, 2, 5, 10, 20, 50].find((count) => count * stepWidth > letterWidth * (String(last).length + 1)) ?? 100;
    const { loop, explanation } = run.trace;
    picture.setAttribute("style", `width: ${width}px; height: ${height}px`);
    picture.replaceChildren(
      ...(loop === null ? [] : [band("loop", loop, run.length)]),
      ...(explanation ? [band("breaks", explanation.step, explanation.step + 1)] : []),
      band("cursor", run.step, run.step + 1),
      ...lanes.flatMap(({ course, top }) => wave(course, top, first, last)),
      svg("rect", { class: "cover", width: namesWidth, height }),
      ...lanes.flatMap(({ course, top }) => [
        svg(
          "text",
          { x: 8, y: top + 16, class: run.causes.includes(course) ? "cause" : "" },
          shortened(course.name, Math.floor((namesWidth - 100) / letterWidth)),
          svg("title", {}, course.name),
        ),
        svg(
          "text",
          { x: namesWidth - 8, y: top + 16, "text-anchor": "end", class: "quiet" },
          shortened(course.at(run.step) ?? "", 11),
        ),
      ]),
      svg("rect", { class: "cover ruler", width, height: rowHeight }),
      svg(
        "text",
        { x: 8, y: 16, class: "quiet" },
        loop === null ? "step" : `step (the loop is ${loop} to ${run.length - 1})`,
      ),
      ...range(first, last + 1)
        .filter((step) => step % every === 0 && xOf(step) >= namesWidth)
        .map((step) =>
          svg(
            "text",
            { x: xOf(step + 0.5), y: 16, "text-anchor": "middle", class: `quiet${run.marks(step)}` },
            String(step),
          ),
        ),
    );
  }

  function reveal(): void {
    const room = scroller.clientWidth - namesWidth;
    stepWidth ||= room > 0 ? Math.max(run.length > 300 ? 24 : 4, Math.min(96, Math.floor(room / run.length))) : 0;
    extent.setAttribute(
      "style",
      `width: ${Math.max(room, run.length * stepWidth) + namesWidth}px; height: ${(run.shown.length + 1) * rowHeight + 4}px`,
    );
    if (xOf(run.step) < namesWidth || xOf(run.step + 1) > scroller.clientWidth)
      scroller.scrollLeft = run.step * stepWidth - room / 2;
    if (stepWidth > 0) paint();
  }

  function zoom(factor: number): void {
    stepWidth = Math.max(3, Math.min(160, stepWidth * factor));
    reveal();
  }

  new ResizeObserver(reveal).observe(scroller);
  run.watch(reveal);
  return html(
    "div",
    { class: "zoomable" },
    html(
      "div",
      { class: "zoom" },
      button("−", () => zoom(1 / 1.5), { "aria-label": "Zoom out" }),
      button("+", () => zoom(1.5), { "aria-label": "Zoom in" }),
    ),
    scroller,
  );
}
