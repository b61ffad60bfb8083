// The distribution function of a density, by quadrature over the mass that the search found.
import { withKernel } from "../../kernel/kernel.js";
import { Antiderivative } from "../../numerics/antiderivative.js";
import { log } from "../../numerics/elementary.js";
import { countUpTo } from "../../numerics/sorted.js";
import type { Density } from "./density.js";
import { heightsOf, logAcrossSliver, type Mass } from "./mass.js";

/** A first panel spans at most this change of the log-density. */
const PANEL_VARIATION = 4;
/** A panel with over NOTABLE_SHARE of the mass spans at most this many probes, so its nodes are about as dense as they are. */
const PANEL_PROBES = 32;
const NOTABLE_SHARE = 1e-4;

/** The first panels of the quadrature. They end at the peaks and the breakpoints, where kinks are likeliest. */
function firstEdges({ breakpoints }: Density, { probes, peaks, logArea, support }: Mass, tolerance: number): number[] {
  const { xs, logs } = probes;
  const heights = heightsOf(logs, logArea);
  const edges = peaks.map((peak) => peak.x);
  let [variation, share, count] = [0, 0, 0];
  for (let i = 1; i < xs.length; i++) {
    const step = Math.max(heights[i - 1], heights[i]) * (xs[i] - xs[i - 1]);
    if (step < tolerance / 1000) continue;
    const change = Math.abs(logs[i] - logs[i - 1]);
    if (variation + change > PANEL_VARIATION || (count >= PANEL_PROBES && share > NOTABLE_SHARE)) {
      edges.push(xs[i - 1]);
      variation = share = count = 0;
    }
    if (change > PANEL_VARIATION) edges.push(xs[i]);
    variation += change;
    share += step;
    count++;
  }
  // A panel needs room for nodes that are not its ends.
  const isClear = (x: number): boolean =>
    breakpoints.every((at) => Math.abs(x - at) > 4 * Number.EPSILON * Math.abs(at));
  const inside = [...edges.filter(isClear), ...breakpoints].filter((x) => x > support[0] && x < support[1]);
  return [support[0], ...new Set(inside.sort((a, b) => a - b)), support[1]];
}

export class NumericalCdf {
  /** The logarithm of the area under the density as it was given. */
  readonly logArea: number;
  /** An estimate of the largest error of `at`, tails apart. */
  readonly error: number;
  readonly support: readonly [number, number];
  /** The user's breakpoints and the jumps that the quadrature found, in rising order and inside the support. */
  readonly breakpoints: readonly number[];
  readonly integral: Antiderivative;
  private readonly below: number;
  private readonly total: number;

  constructor(density: Density, mass: Mass, tolerance: number) {
    const heights = (xs: Float64Array, out: Float64Array): void =>
      withKernel((kernel) => {
        const [points, values] = [kernel.copyIn(xs), kernel.allocate(xs.length)];
        density.logPdfBlock(kernel, points, values, xs.length, (x) => logAcrossSliver(density, mass, x));
        kernel.wasm.affineBlock(values, values, xs.length, 1, -mass.logArea);
        kernel.wasm.expBlock(values, values, xs.length);
        for (let i = 0; i < xs.length; i++) out[i] = kernel.read(values, i);
      });
    const noise = Number.EPSILON * (4 + Math.abs(mass.main.logHeight));
    this.integral = new Antiderivative(heights, firstEdges(density, mass, tolerance), { tolerance, noise });
    this.support = mass.support;
    const given = density.breakpoints.filter((x) => x > mass.support[0] && x < mass.support[1]);
    this.breakpoints = [...given, ...this.integral.jumps].sort((a, b) => a - b);
    this.below = mass.atEnds[0];
    this.total = this.integral.total + mass.atEnds[0] + mass.atEnds[1];
    this.logArea = mass.logArea + log(this.total);
    this.error = this.integral.error / this.total;
  }

  /** The probability of `x` or less, for `x` in the support. */
  at(x: number): number {
    return (this.below + this.integral.at(x)) / this.total;
  }

  /** How many panels of the quadrature end between two points. */
  panelsBetween(from: number, to: number): number {
    return countUpTo(this.integral.edges, to) - countUpTo(this.integral.edges, from);
  }
}
