// What was typed for the types that the user has left, so that a change of type loses nothing.
import type { InputType } from "./input.js";

/** A type, as a form shows it. The same name has another `scale` where its numbers mean something else. */
export interface ShownType extends InputType {
  name: string;
  scale: string;
}

/** Numbers that start within this factor of each other are taken to be in the same units. */
const ALIKE = 3;

/** Whether text that was typed for one type's field makes sense in the other's. Heston's `theta` is not Vasicek's. */
function meansTheSame(name: string, from: ShownType, to: ShownType): boolean {
  const [a, b] = [from, to].map(({ fields }) => fields.find((field) => field.name === name));
  if (!a || !b || from.scale !== to.scale) return false;
  if (a.unit !== b.unit || (a.choices && b.choices && String(a.choices) !== String(b.choices))) return false;
  const [x, y] = [from.example[name] ?? a.default, to.example[name] ?? b.default];
  if (typeof x !== "number" || typeof y !== "number") return a.kinds?.includes("text") === b.kinds?.includes("text");
  return x === y || a.unit === "years" || (x / y >= 1 / ALIKE && x / y <= ALIKE);
}

export class Shelf {
  /** The latest is first. */
  private left: { type: ShownType; texts: Map<string, string> }[] = [];

  put(type: ShownType, texts: Map<string, string>): void {
    const others = this.left.filter((entry) => entry.type.name !== type.name || entry.type.scale !== type.scale);
    this.left = [{ type, texts }, ...others];
  }

  /** What was typed in this field when it, or one that means the same, was last on screen. */
  textFor(name: string, type: ShownType): string | undefined {
    return this.left.find((entry) => meansTheSame(name, entry.type, type))?.texts.get(name);
  }
}
