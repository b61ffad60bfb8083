import { WasmonteError } from "../errors.js";

/** The error for each `Fault` of `assembly/kernel/host.ts`, in its order. */
export const FAULTS: readonly ((x: number) => WasmonteError)[] = [
  () =>
    new WasmonteError(
      "stuck-source",
      "A rejection sampler gave up: every candidate was rejected. Check that the source of uniforms is random, and not a constant or a short cycle.",
    ),
  () =>
    new WasmonteError(
      "stream-exhausted",
      "The generator has reached the end of its span, and more draws would overlap another stream. Use longer blocks, fewer levels of substreams, or a generator with a longer period.",
    ),
  (x) =>
    new WasmonteError(
      "invalid-density",
      `The density is above its hat at x = ${x}, so it breaks the method's assumption there. Use a method that assumes less, such as pinv.`,
    ),
  (x) =>
    new WasmonteError(
      "invalid-density",
      `The density is negative or not a number at x = ${x}. Correct it, or narrow the domain.`,
    ),
  (x) =>
    new WasmonteError(
      "invalid-density",
      `The density is below its squeeze at x = ${x}, so it breaks the method's assumption there. Use a method that assumes less, such as pinv.`,
    ),
  (x) =>
    new WasmonteError(
      "invalid-density",
      `The density is not monotone near x = ${x}. Use a method that assumes less, such as pinv.`,
    ),
];
