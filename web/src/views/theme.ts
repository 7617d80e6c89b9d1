import { button } from "../dom";

/** The button that switches between light and dark. Until it is pressed, the page follows the system's theme. */
export function themeSwitch(): HTMLElement {
  return button("◐", toggleTheme, { "aria-label": "Switch between light and dark", title: "Light or dark" });
}

function toggleTheme(): void {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}
