// ARGUS quantiles with a new chi for each, and no set-up for any of them (Baumgarten 2023, Algorithm 2).
//
// Y = χ²(1 − X²)/2 is Gamma(3/2), with distribution function G, cut off at y₀ = χ²/2. For chi above 1, Y comes from
// one PINV table of G, whose u-error grows by 1/G(y₀), at most 5.1. Below, that factor has no bound, and the paper
// turns to two finer tables and a Newton step from the limit y = y₀ · u^(2/3). Here the limit is corrected to all
// orders instead, which covers every chi up to 1: G(y)^(2/3) is a multiple of z = y · A(y) with A smooth, so
// z = y₀ · A(y₀) · u^(2/3), and y = z · R(z) with R smooth too.
import { ARGUS_MASS_CELLS_PER_UNIT, ARGUS_MASS_TERMS } from "../../generated/kernel-layouts.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { Table } from "../../kernel/table.js";
import { cos, log, pow } from "../../numerics/elementary.js";
import { incompleteGamma } from "../../numerics/incomplete-gamma.js";
import { interpolate } from "../../numerics/interpolation.js";
import { type PinvTable, pinvTableOf } from "../density/pinv-table.js";

const SERIES_TERMS = 12;
/** From chi = 9 on, G(y₀) is 1 to the last digit. */
const LAST_PIECE = 9 * ARGUS_MASS_CELLS_PER_UNIT;
const GAMMA_U_ERROR = 2e-11;
/** The chi up to which the series are used, and its y₀. */
export const SMALL_CHI = 1;
const SMALL_CUT = 0.5;

/** G(y) over its limit y^(3/2) / Γ(5/2), for y up to SMALL_CUT. */
export function gammaOverLimit(y: number): number {
  let sum = 0;
  for (let k = 0, term = 1.5; k < 18; term *= -y / ++k) sum += term / (k + 1.5);
  return sum;
}

function chebyshevPoints(count: number, from: number, to: number): Float64Array {
  return new Float64Array(count).map((_, i) => from + ((to - from) * (1 - cos((Math.PI * (i + 0.5)) / count))) / 2);
}

let large: { masses: Table; gamma: PinvTable } | undefined;
let small: { forward: Table; backward: Table } | undefined;

function buildLarge(): NonNullable<typeof large> {
  const masses = new Float64Array((LAST_PIECE + 1) * ARGUS_MASS_TERMS);
  const offsets = chebyshevPoints(ARGUS_MASS_TERMS, -0.5 / ARGUS_MASS_CELLS_PER_UNIT, 0.5 / ARGUS_MASS_CELLS_PER_UNIT);
  for (let piece = SMALL_CHI * ARGUS_MASS_CELLS_PER_UNIT; piece < LAST_PIECE; piece++) {
    const chis = offsets.map((offset) => piece / ARGUS_MASS_CELLS_PER_UNIT + offset);
    const levels = chis.map((chi) => incompleteGamma(1.5, (chi * chi) / 2).lower);
    masses.set(interpolate(offsets, levels), piece * ARGUS_MASS_TERMS);
  }
  masses[LAST_PIECE * ARGUS_MASS_TERMS] = 1;
  return { masses: new Table(masses), gamma: pinvTableOf((y) => log(y) / 2 - y, [0, Infinity], 0.5, GAMMA_U_ERROR) };
}

/** The polynomials for A and R. */
function buildSmall(): NonNullable<typeof small> {
  const ys = chebyshevPoints(SERIES_TERMS, 0, SMALL_CUT);
  const factors = ys.map((y) => pow(gammaOverLimit(y), 2 / 3));
  const zs = ys.map((y, i) => y * factors[i]);
  const inverses = factors.map((factor) => 1 / factor);
  return { forward: new Table(interpolate(ys, factors)), backward: new Table(interpolate(zs, inverses)) };
}

/** The quantile of each uniform under its own chi. `out` may be `uniforms` or `chis`. */
export function invertArgus(kernel: Kernel, chis: Address, uniforms: Address, out: Address, count: number): void {
  const { wasm } = kernel;
  // A way that no chi of the block needs is skipped, and its tables are not built.
  const smallCount = wasm.argusCountSmall(chis, count);
  const gammas = kernel.allocate(count);
  const ratios = kernel.allocate(count);
  if (smallCount < count) {
    const { masses, gamma } = (large ??= buildLarge());
    wasm.argusLevels(masses.address(kernel), LAST_PIECE, chis, uniforms, gammas, count);
    gamma.invert(kernel, gammas, gammas, count);
  }
  if (smallCount > 0) {
    const { forward, backward } = (small ??= buildSmall());
    wasm.affineBlock(uniforms, ratios, count, -1, 1);
    wasm.logBlock(ratios, ratios, count);
    wasm.affineBlock(ratios, ratios, count, 2 / 3, 0);
    wasm.expBlock(ratios, ratios, count);
    wasm.argusSmallRatios(forward.address(kernel), backward.address(kernel), chis, ratios, count);
  }
  wasm.argusFromGammas(chis, ratios, gammas, out, count);
}
