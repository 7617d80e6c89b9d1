import { button, html } from "../dom";

/** Asks a question in a modal dialog, and returns the user's choice. Dismissing the dialog gives the first choice. */
export function askUser(question: string, choices: string[], inputField?: HTMLElement): Promise<string> {
  const dialog = html("dialog", {}, html("p", {}, question), inputField);
  const buttons = choices.map((choice) => button(choice, () => dialog.close(choice)));
  dialog.append(html("div", { class: "bar" }, ...buttons));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue || (choices[0] ?? ""));
    });
  });
}
