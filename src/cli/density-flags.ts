// A density as flags, for the commands that take one.
import { invalid } from "../errors.js";
import { plainNumber } from "../validation/from-text.js";
import type { FlagWording } from "./schema-flags.js";

function readDomain(typed: string): [number | null, number | null] {
  const ends = typed
    .replace(/^\s*[[(]|[\])]\s*$/g, "")
    .split(",")
    .map((end) => end.trim());
  const unbounded = [/^(|null|-inf|-infinity|-∞)$/i, /^(|null|\+?(inf|infinity|∞))$/i];
  const [lower, upper] = unbounded.map((pattern, i) => (pattern.test(ends[i]) ? null : plainNumber(ends[i] ?? "")));
  if (ends.length !== 2 || lower === undefined || upper === undefined) {
    throw invalid("--domain", typed, "two ends with a comma between them, such as 0,1 or -inf,0");
  }
  return [lower, upper];
}

export const DENSITY_WORDING: Record<string, FlagWording> = {
  pdf: { placeholder: "FORMULA", help: "The density, as an expression in x. It need not integrate to 1." },
  logPdf: { placeholder: "FORMULA", help: "The logarithm of the density, in place of --pdf." },
  parameters: "Named values, also as a JSON object.",
  domain: { read: readDomain, help: "Where the density is defined, such as 0,inf. Default: the whole line." },
  mode: "A point near the mode, if the search does not find the mass.",
  breakpoints: "Points where the density has a jump, a kink, a pole or a narrow bump.",
};
