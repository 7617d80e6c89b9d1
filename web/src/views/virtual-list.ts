import { html, range } from "../dom";

export const rowHeight = 24;

export interface Rows {
  element: HTMLElement;
  /** Draws the rows again, with one of them in sight. */
  reveal: (row: number) => void;
}

/** A list of any length, of which only the rows in sight exist. */
export function rows(
  label: string,
  count: () => number,
  draw: (row: number) => HTMLElement | SVGElement,
  heading?: HTMLElement | SVGElement,
): Rows {
  const spare = 6;
  const body = html("div", { class: "rows" });
  const element = html(
    "div",
    { class: "scroller", tabindex: 0, role: "region", "aria-label": label, onscroll: paint },
    heading && html("div", { class: "heading" }, heading),
    body,
  );
  let wanted = 0;
  function paint(): void {
    const first = Math.max(0, Math.floor(element.scrollTop / rowHeight) - spare);
    body.style.paddingTop = `${first * rowHeight}px`;
    body.replaceChildren(
      ...range(first, Math.min(count(), first + Math.ceil(element.clientHeight / rowHeight) + 2 * spare)).map(draw),
    );
  }
  function reveal(row: number): void {
    wanted = row;
    body.style.height = `${count() * rowHeight}px`;
    const [top, room] = [row * rowHeight, element.clientHeight - (heading ? 2 : 1) * rowHeight];
    if (top < element.scrollTop || top > element.scrollTop + room) element.scrollTop = top - room / 2;
    paint();
  }
  new ResizeObserver(() => reveal(wanted)).observe(element);
  return { element, reveal };
}
