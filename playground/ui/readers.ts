// Text that no book's cell holds: intervals, and numbers by name.
import { readField } from "wasmonte/book";
import { fieldError } from "./errors.js";
import type { Input } from "./input.js";

const MULTIPLE_OF_PI = /^([+-]?)(?:([\d.]+) ?\*? ?)?(?:pi|π)(?: ?\/ ?([\d.]+))?$/i;

function readNumber(text: string, path: string): unknown {
  return readField(text, { name: path, kinds: ["number"] });
}

/** A number, an infinity, or a multiple of π such as `-pi/2`. */
export function readBound(text: string, path: string): unknown {
  const bound = text.trim().replace("−", "-");
  if (/^[+-]?(inf(inity)?|∞)$/i.test(bound)) return bound.startsWith("-") ? -Infinity : Infinity;
  const [matched, sign, times = "1", over = "1"] = MULTIPLE_OF_PI.exec(bound) ?? [];
  return matched ? (Number(sign + times) * Math.PI) / Number(over) : readNumber(bound, path);
}

/** Two bounds, with or without brackets: `[0, inf)`, `0, pi` or `0,5; 1,5`. */
export function readInterval(text: string, path: string): unknown[] {
  const inside = text.trim().replace(/^[[(\]]|[\])[]$/g, "");
  const ends = [";", /,\s| to |\.\./, ","].map((mark) => inside.split(mark)).find(({ length }) => length === 2);
  const bounds = ends?.map((end) => (end.trim() === "null" ? null : readBound(end, path)));
  if (bounds?.every((bound) => typeof bound !== "string")) return bounds;
  throw fieldError(path, `${path} must be two ends, such as 0, inf or -pi, pi, but got ${JSON.stringify(text)}.`);
}

function readNamedNumbers(text: string, path: string): unknown {
  if (text.trim().startsWith("{")) return readField(text, { name: path, kinds: ["object"] });
  const entries = text.split(/;|,(?=\s*[\p{L}_])/u).filter((entry) => entry.trim() !== "");
  return Object.fromEntries(
    entries.map((entry) => {
      const [, name, number] = /^\s*([^=:\s]+)\s*[=:](.+)$/.exec(entry) ?? [];
      if (name) return [name, readNumber(number, path)];
      throw fieldError(path, `${path} must be like a = 1, b = 2.5%, but got ${JSON.stringify(entry.trim())}.`);
    }),
  );
}

export const NAMED_NUMBERS: Partial<Input> = {
  kinds: ["object"],
  read: readNamedNumbers,
  placeholder: "such as a = 1, b = 2.5%",
};
