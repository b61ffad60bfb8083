// A payoff's jump has a derivative of zero on almost every path. So, for the derivative alone, the jump is spread over a
// narrow window (Glasserman 2004, 7.2.3). The price never sees this.
import type { Address } from "../../kernel/kernel.js";
import type { Paths } from "../models/paths.js";
import { SMOOTHING_WIDTH } from "./product.js";

/** The interquartile range of a standard normal. */
const NORMAL_QUARTILES = 1.349;

/**
 * The half-width of the window for a jump in some quantity, from its row on the pilot's paths. It is 0 if the quantity is
 * not random. Quartiles follow a sharp peak more closely than a standard deviation does.
 */
export function smoothingWidth({ kernel, count }: Paths, values: Address): number {
  const sorted = kernel.copyOut(values, count).sort();
  const spread = sorted[(3 * count) >> 2] - sorted[count >> 2] || sorted[count - 1] - sorted[0];
  return (SMOOTHING_WIDTH * spread) / NORMAL_QUARTILES;
}
