// What copulas have in common.
import { WasmonteError } from "../../errors.js";
import type { VectorSampler } from "../core/sampler.js";

/** A distribution of vectors whose coordinates are each uniform, strictly inside (0, 1). `joint` gives it other marginals. */
export interface Copula extends VectorSampler {
  readonly isCopula: true;
}

/** A copula takes its own parameter or a rank correlation. This gives the one that it got, and that field's name. */
export function dependenceOf<Name extends string, T>(type: string, choices: Record<Name, T | undefined>): [T, Name] {
  const names = Object.keys(choices) as Name[];
  const given = names.filter((name) => choices[name] !== undefined);
  if (given.length === 1) return [choices[given[0]] as T, given[0]];
  const got = given.length > 0 ? given.join(" and ") : "none";
  const message = `${type} needs exactly one of ${names.slice(0, -1).join(", ")} and ${names.at(-1)}, but got ${got}.`;
  throw new WasmonteError("invalid-argument", message, { field: `${type}.${names[0]}` });
}
