// A scrolling list of any length. Only the rows in sight exist in the DOM, so a long trace stays quick.

import { html } from "../dom";
import { range } from "../numbers";
import { rowHeight } from "../text";

/** The rows that are drawn beyond each edge. More hides gaps during a fast scroll, and makes each paint slower. */
const spareRows = 6;

export interface VirtualList {
  element: HTMLElement;
  /** Draws the rows again, and scrolls one of them into sight. */
  reveal: (row: number) => void;
}

export function virtualList(
  label: string,
  countRows: () => number,
  drawRow: (row: number) => HTMLElement | SVGElement,
  heading?: HTMLElement | SVGElement,
): VirtualList {
  const body = html("div", { class: "rows" });
  const element = html(
    "div",
    { class: "scroller", tabindex: 0, role: "region", "aria-label": label, onscroll: paint },
    heading && html("div", { class: "heading" }, heading),
    body,
  );
  let revealedRow = 0;

  function paint(): void {
    const first = Math.max(0, Math.floor(element.scrollTop / rowHeight) - spareRows);
    // The padding stands in for the rows above.
    body.style.paddingTop = `${first * rowHeight}px`;
    const rowsInSight = Math.ceil(element.clientHeight / rowHeight);
    const end = Math.min(countRows(), first + rowsInSight + 2 * spareRows);
    body.replaceChildren(...range(first, end).map(drawRow));
  }

  function reveal(row: number): void {
    revealedRow = row;
    body.style.height = `${countRows() * rowHeight}px`;
    const top = row * rowHeight;
    const headingHeight = heading ? rowHeight : 0;
    const room = element.clientHeight - headingHeight - rowHeight;
    if (top < element.scrollTop || top > element.scrollTop + room) {
      element.scrollTop = top - room / 2;
    }
    paint();
  }

  // The list has no size until it is in the page, so this also does the first useful paint.
  new ResizeObserver(() => reveal(revealedRow)).observe(element);
  return { element, reveal };
}
