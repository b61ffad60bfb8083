// A density as flags, for the commands that take one.
import { invalid } from "../errors.js";
import type { DensityOptions } from "../samplers/density/density.js";
import { listOf, real, text } from "../validation/fields.js";
import { plainNumber } from "../validation/from-text.js";
import type { Flags, FlagValues } from "./command.js";
import { readPairs } from "./notation.js";

export const densityFlags = {
  pdf: {
    field: text(),
    placeholder: "FORMULA",
    help: "The density, as an expression in x. It need not integrate to 1.",
  },
  logPdf: { field: text(), placeholder: "FORMULA", help: "The logarithm of the density, in place of --pdf." },
  parameters: { field: text(), placeholder: "A=1,B=2", help: "Named values, also as a JSON object." },
  domain: {
    field: text(),
    placeholder: "A,B",
    help: "Where the density is defined, such as 0,inf. Default: the whole line.",
  },
  mode: { field: real(), help: "A point near the mode, if the search does not find the mass." },
  breakpoints: {
    field: listOf(real(), 1000),
    help: "Points where the density has a jump, a kink, a pole or a narrow bump.",
  },
} satisfies Flags;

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

/** The options that the flags stand for. The method checks them. */
export function densityOptions(flags: FlagValues<typeof densityFlags>): DensityOptions {
  const { pdf, logPdf, parameters, domain, mode, breakpoints } = flags;
  return {
    pdf,
    logPdf,
    parameters:
      parameters === undefined ? undefined : (readPairs(parameters, "--parameters") as Record<string, number>),
    domain: domain === undefined ? undefined : readDomain(domain),
    mode,
    breakpoints,
  };
}
