// How the views measure, shorten and colour text.

/** The width in pixels of a character in the monospace font, `--mono` in style.css. */
export const characterWidth = 7.3;

/** The height in pixels of a row in every list and chart. `.row` in style.css has the same. */
export const rowHeight = 24;

/** How far the baseline of a row's text lies below the row's top. */
export const baseline = 16;

/** The number of classes `hue0`, `hue1`, ... in style.css. */
const hueCount = 6;

/** Shortens a text to a number of characters, with an ellipsis. */
export function truncate(text: string, length: number): string {
  if (text.length <= length) {
    return text;
  }
  return length < 2 ? "" : `${text.slice(0, length - 1)}…`;
}

export function truncateToPixels(text: string, pixels: number): string {
  return truncate(text, Math.floor(pixels / characterWidth));
}

/** A count with its noun, as in "1,024 states". A count that may be too large for a number comes as a string. */
export function countOf(count: number | string, noun: string): string {
  const ending = String(count) === "1" ? "" : "s";
  return `${BigInt(count).toLocaleString("en")} ${noun}${ending}`;
}

/** The class of a colour that is chosen by a hash of the text, so that equal values look alike. */
export function hueClassOf(text: string): string {
  let hash = 0;
  for (let index = 0; index < text.length; index++) {
    hash = (hash * 7 + text.charCodeAt(index)) % 6007;
  }
  return `hue${hash % hueCount}`;
}
