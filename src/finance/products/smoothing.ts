// A payoff's jump has a derivative of zero on almost every path. So, for the derivative alone, the jump is spread over a
// narrow window (Glasserman 2004, 7.2.3). The price never sees this.
import type { Address } from "../../kernel/kernel.js";
import { clamp } from "../../numerics/basic.js";
import type { Paths } from "../models/paths.js";
import { SMOOTHING_WIDTH } from "./product.js";

/** The interquartile range of a standard normal. */
const NORMAL_QUARTILES = 1.349;
/** Further out a density changes faster, so the window narrows in proportion, by up to this factor. */
const NEAR_DEVIATIONS = 1.5;
const NARROWEST = 8;

/**
 * The half-width of the window for a jump at `level` of some quantity, from its row on the pilot's paths. It is 0 if the quantity is
 * not random. Quartiles follow a sharp peak more closely than a standard deviation does.
 */
export function smoothingWidth({ kernel, count }: Paths, values: Address, level?: number): number {
  const sorted = kernel.copyOut(values, count).sort();
  const spread = sorted[(3 * count) >> 2] - sorted[count >> 2] || sorted[count - 1] - sorted[0];
  const deviation = spread / NORMAL_QUARTILES;
  const distance = level === undefined || deviation === 0 ? 0 : Math.abs(level - sorted[count >> 1]) / deviation;
  return (SMOOTHING_WIDTH * deviation) / clamp(distance / NEAR_DEVIATIONS, [1, NARROWEST]);
}
