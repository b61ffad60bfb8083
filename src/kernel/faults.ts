import { WasmonteError } from "../errors.js";
import { Fault } from "../generated/kernel-layouts.js";
import { nameOf } from "./struct.js";

/** The error for each way in which a kernel gives up. */
const ERRORS: Record<keyof typeof Fault, (x: number) => WasmonteError> = {
  Stuck: () =>
    new WasmonteError(
      "stuck-source",
      "A rejection sampler gave up: every candidate was rejected. Check that the source of uniforms is random, and not a constant or a short cycle.",
    ),
  StreamExhausted: () =>
    new WasmonteError(
      "stream-exhausted",
      "The generator has reached the end of its span, and more draws would overlap another stream. Use longer blocks, fewer levels of substreams, or a generator with a longer period.",
    ),
  AboveHat: (x) =>
    new WasmonteError(
      "invalid-density",
      `The density is above its hat at x = ${x}, so it breaks the method's assumption there. Use a method that assumes less, such as pinv.`,
    ),
  BadDensity: (x) =>
    new WasmonteError(
      "invalid-density",
      `The density is negative or not a number at x = ${x}. Correct it, or narrow the domain.`,
    ),
  BelowSqueeze: (x) =>
    new WasmonteError(
      "invalid-density",
      `The density is below its squeeze at x = ${x}, so it breaks the method's assumption there. Use a method that assumes less, such as pinv.`,
    ),
  NotMonotone: (x) =>
    new WasmonteError(
      "invalid-density",
      `The density is not monotone near x = ${x}. Use a method that assumes less, such as pinv.`,
    ),
};

export function faultError(fault: number, x = NaN): WasmonteError {
  return ERRORS[nameOf(Fault, fault)](x);
}
