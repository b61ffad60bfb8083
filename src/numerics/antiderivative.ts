// Adaptive quadrature that keeps what it learns: the integrand is fitted by a Chebyshev series on each panel and the
// series is integrated (Clenshaw and Curtis 1960), so the integral up to any point costs no more evaluations.
import { WasmonteError } from "../errors.js";
import { cos } from "./elementary.js";
import { runningSums } from "./running-sum.js";
import { countUpTo } from "./sorted.js";

const DEGREE = 16;
const NODES = DEGREE + 1;
/** The integral of the series has one more term. */
const TERMS = NODES + 1;
const MAX_PANELS = 50_000;
const NARROWEST_PANEL = 1e-300;
const UNRESOLVED = 1e-12;
/** The relative step from one panel to the next that counts as a jump. */
const JUMP = 1e-3;

/** Writes the integrand, which is never negative, at each of `xs` into `out`. */
type BlockIntegrand = (xs: Float64Array, out: Float64Array) => void;

interface QuadratureGoal {
  /** The absolute error allowed in each panel. */
  tolerance: number;
  /** The relative rounding error of the integrand, which no halving can remove. */
  noise: number;
}

let cosineTable: Float64Array | undefined;

/** Entry k · NODES + j is T_k at node j. The nodes rise from −1 to 1. */
function cosines(): Float64Array {
  return (cosineTable ??= new Float64Array(NODES * NODES).map((_, i) =>
    cos((Math.PI * ((Math.floor(i / NODES) * (DEGREE - (i % NODES))) % (2 * DEGREE))) / DEGREE),
  ));
}

/** The nodes of a panel. They include its ends, so that no jump hides there, moved in by an ulp to miss a pole. */
function placeNodes(from: number, to: number, xs: Float64Array): void {
  const table = cosines();
  const half = (to - from) / 2;
  const first = from + Math.min(half, Number.EPSILON * Math.max(Math.abs(from), half));
  const last = to - Math.min(half, Number.EPSILON * Math.max(Math.abs(to), half));
  for (let j = 0; j < NODES; j++) xs[j] = Math.max(first, Math.min(last, from + half * (1 + table[NODES + j])));
}

/** The Chebyshev coefficients of the values at the nodes, with the first one doubled. */
function fitSeries(values: Float64Array, series: Float64Array): void {
  const table = cosines();
  for (let k = 0; k < NODES; k++) {
    let sum = (values[0] * table[k * NODES] + values[DEGREE]) / 2;
    for (let j = 1; j < DEGREE; j++) sum += values[j] * table[k * NODES + j];
    series[k] = (sum * (k === DEGREE ? 1 : 2)) / DEGREE;
  }
}

/** The integral of a function from the first of some edges to any point up to the last. */
export class Antiderivative {
  /** The ends of the panels. */
  readonly edges: Float64Array;
  /** The edges at which the integrand jumps. Any other jump lies among many narrow panels. */
  readonly jumps: number[] = [];
  readonly total: number;
  /** An estimate of the largest error of `at`. */
  readonly error: number;
  /** The integral up to each edge. */
  private readonly sums: Float64Array;
  private readonly terms: number[] = [];
  /** The panel of the last call, which is most likely that of the next. */
  private panel = 0;

  /** `edges` rise, and are close enough together that no feature of the integrand lies between the nodes. */
  constructor(integrand: BlockIntegrand, edges: readonly number[], { tolerance, noise }: QuadratureGoal) {
    const [xs, values] = [new Float64Array(NODES), new Float64Array(NODES)];
    const series = new Float64Array(NODES + 2);
    const done = [edges[0]];
    const areas = [0];
    const pending = edges.slice(1).reverse();
    let squaredError = 0;
    let lastValue = NaN;
    while (pending.length > 0) {
      const [from, to] = [done[done.length - 1], pending[pending.length - 1]];
      const half = (to - from) / 2;
      placeNodes(from, to, xs);
      integrand(xs, values);
      fitSeries(values, series);
      let [least, most] = [Infinity, 0];
      for (let j = 0; j < NODES; j++) {
        least = Math.min(least, values[j]);
        most = Math.max(most, values[j]);
      }
      const error = half * (Math.abs(series[DEGREE]) + Math.abs(series[DEGREE - 1]) + Math.abs(series[DEGREE - 2]));
      // The nodes themselves are rounded, by up to an ulp.
      const ulp = Number.EPSILON * Math.max(Math.abs(from), Math.abs(to));
      const allowed = tolerance + ulp * (most - least) + noise * half * most;
      if (error > allowed && half > Math.max(4 * ulp, NARROWEST_PANEL)) {
        if (done.length + pending.length > MAX_PANELS) {
          const message = `The density is too rough to integrate in ${MAX_PANELS} pieces, near x = ${from}. Smooth it, narrow the domain, or accept a larger error.`;
          throw new WasmonteError("limit-exceeded", message);
        }
        pending.push(from + half);
        continue;
      }
      if (Math.abs(values[0] - lastValue) > JUMP * lastValue) this.jumps.push(from);
      lastValue = values[DEGREE];
      squaredError += error * error;
      areas.push(this.addPanel(series, half));
      done.push(to);
      pending.pop();
    }
    this.edges = Float64Array.from(done);
    this.sums = runningSums(areas);
    this.total = this.sums[areas.length - 1];
    this.error = Math.sqrt(squaredError);
  }

  /** The integral up to `x`. */
  at(x: number): number {
    const { edges, terms } = this;
    if (!this.moveTo(x)) return x <= edges[0] ? 0 : this.total;
    const { panel } = this;
    const t = (2 * (x - edges[panel])) / (edges[panel + 1] - edges[panel]) - 1;
    // Clenshaw's recurrence.
    let next = 0;
    let afterNext = 0;
    for (let k = TERMS - 1; k > 0; k--) {
      const current = 2 * t * next + (terms[panel * TERMS + k] - afterNext);
      afterNext = next;
      next = current;
    }
    return this.sums[panel] + (t * next - afterNext + terms[panel * TERMS]);
  }

  /**
   * How much area the fit could be missing, if the integrand is `value` at `x`: their difference times the width of the
   * panel, or beyond the edges times the distance from them. It is 0 in a panel that has too few doubles to tell.
   */
  misfit(x: number, value: number): number {
    const { edges, terms } = this;
    if (!this.moveTo(x)) return value * Math.max(edges[0] - x, x - edges[edges.length - 1]);
    const { panel } = this;
    const width = edges[panel + 1] - edges[panel];
    if (width < UNRESOLVED * Math.abs(x)) return 0;
    const t = (2 * (x - edges[panel])) / width - 1;
    // The derivative of T_k is k · U_(k−1), and Clenshaw's recurrence sums those too.
    let next = 0;
    let afterNext = 0;
    for (let k = TERMS - 1; k > 0; k--) {
      const current = 2 * t * next + (k * terms[panel * TERMS + k] - afterNext);
      afterNext = next;
      next = current;
    }
    return Math.abs(value * width - 2 * next);
  }

  /** Makes the panel that holds `x` the current one, if there is any. */
  private moveTo(x: number): boolean {
    const { edges, panel } = this;
    if (x >= edges[panel] && x < edges[panel + 1]) return true;
    if (x <= edges[0] || x >= edges[edges.length - 1]) return false;
    this.panel = countUpTo(edges, x) - 1;
    return true;
  }

  /** Stores the integral of a series, made zero at the panel's start, and returns the panel's area. */
  private addPanel(series: Float64Array, half: number): number {
    const start = this.terms.push(0) - 1;
    let area = 0;
    for (let k = 1; k < TERMS; k++) {
      const term = (half * (series[k - 1] - series[k + 1])) / (2 * k);
      this.terms.push(term);
      this.terms[start] += k % 2 === 1 ? term : -term;
      if (k % 2 === 1) area += 2 * term;
    }
    return area;
  }
}

/** The integral of `f` from the first of some rising `edges` to the last. */
export function integral(f: (x: number) => number, edges: readonly number[], goal: QuadratureGoal): number {
  return new Antiderivative((xs, out) => xs.forEach((x, i) => (out[i] = f(x))), edges, goal).total;
}
