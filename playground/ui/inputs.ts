// Inputs that several pages have.
import { button, element } from "./dom.js";
import type { Form, Input } from "./form.js";

export const SEED: Input = { name: "seed", kinds: ["integer", "text"], default: "random" };

export function choiceOf(name: string, choices: string[]): Input {
  return { name, kinds: ["choice"], choices, required: true };
}

/** Adds buttons that each fill in the whole form. */
export function presets(form: Form, examples: Record<string, Record<string, string>>): void {
  const buttons = Object.entries(examples).map(([title, values], i) =>
    Object.assign(
      button(title, () => form.load(values)),
      { id: `preset-${i}` },
    ),
  );
  form.section("Try").replaceWith(element("div", { class: "chips" }, ...buttons));
}
