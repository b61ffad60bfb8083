import type { FieldDescription } from "wasmonte";

/** Where a field's text is typed or chosen. */
export interface Control {
  node: HTMLElement;
  /** The element that takes the focus and the label, if it is inside `node`. */
  target?: HTMLElement;
  /** Points at an error's place in the text, or with no message clears the mark. */
  mark?(message: string | undefined): void;
}

/** A field of the library's, or one of the page's own. */
export interface Input extends Partial<FieldDescription> {
  name: string;
  label?: string;
  /** What an empty field shows, in place of its default. */
  placeholder?: string;
  wide?: boolean;
  /** Whether it is folded away until it is wanted. */
  rare?: boolean;
  /** Whether it decides which other fields there are. */
  rebuilds?: boolean;
  /** What to show for some of the choices. */
  captions?: Record<string, string | undefined>;
  /** Reads its text, where the rules of a book's cells do not fit. */
  read?(text: string, path: string): unknown;
  /** Makes its control, where a text box or a menu will not do. */
  control?(text: string, onEdit: (text: string) => void): Control;
}

/** A distribution, a model or a product: its fields, and the values that they start with. */
export interface InputType {
  label?: string;
  fields: Input[];
  example: Values;
}

export type Values = Record<string, unknown>;

export const SEED: Input = { name: "seed", kinds: ["integer", "text"], placeholder: "random" };

export function choiceOf(name: string, choices: string[]): Input {
  return { name, kinds: ["choice"], choices, required: true };
}
