import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { Table } from "../../kernel/table.js";
import { countUpTo } from "../../numerics/sorted.js";
import { copyNumbers, numbers } from "../../validation/numbers.js";
import { parseOptions } from "../../validation/parse.js";
import { checkLength } from "../../validation/weights.js";
import type { SamplerSpec } from "../core/sampler.js";
import { GuideTable } from "./guide-table.js";
import { type Invertible, InvertingSampler } from "./inverting-sampler.js";
import { copyWeights, VALUE_RANGE } from "./weights.js";

const schema = v.strictObject({
  /** From 2 to 1e7 points that never fall. Give one of `pdf`, `cdf` and `counts` with them. */
  x: numbers(),
  /** The density at each point, on any scale. It is linear in between, and a repeated point makes a jump. */
  pdf: v.optional(numbers()),
  /** The distribution function at each point, from 0 to 1. It is linear in between, and a repeated point makes an atom. */
  cdf: v.optional(numbers()),
  /** A histogram: the weight of the bin between each point and the next. */
  counts: v.optional(numbers()),
});

export type TabulatedOptions = v.InferInput<typeof schema>;

/** How far a table's `cdf` may start from 0 and end from 1. */
const CDF_ROUNDING = 1e-9;

/** The stretches between points: the mass of each, and its slope as (right − left) / (right + left) of the density. */
interface Segments {
  masses: Float64Array;
  tilts?: Float64Array;
}

export class TabulatedSampler extends InvertingSampler {
  private readonly points: Table;
  private readonly tilts: Table;
  private readonly guide: GuideTable;

  constructor(
    points: Float64Array,
    { masses, tilts = new Float64Array(masses.length) }: Segments,
    readonly toJSON: () => SamplerSpec,
  ) {
    super();
    this.points = new Table(points);
    this.tilts = new Table(tilts);
    this.guide = new GuideTable(masses);
  }

  invert(kernel: Kernel, uniforms: Address, out: Address, count: number): void {
    const segments = kernel.allocate(count);
    this.guide.invert(kernel, uniforms, segments, count);
    const [points, tilts] = [this.points.address(kernel), this.tilts.address(kernel)];
    kernel.wasm.invertSegments(points, tilts, this.guide.cumulative.address(kernel), segments, uniforms, out, count);
  }

  protected probabilityUpTo(x: number): number {
    const [points, cumulative] = [this.points.data, this.guide.cumulative.data];
    const segment = countUpTo(points, x) - 1;
    if (segment < 0) return 0;
    if (segment === cumulative.length) return 1;
    const t = (x - points[segment]) / (points[segment + 1] - points[segment]);
    const below = segment > 0 ? cumulative[segment - 1] : 0;
    return below + (cumulative[segment] - below) * t * (1 + this.tilts.data[segment] * (t - 1));
  }
}

function checkRising(values: Float64Array, name: string): void {
  const fall = values.findIndex((value, i) => value < values[i - 1]);
  if (fall >= 0) throw invalid(`${name}[${fall}]`, values[fall], `at least the entry before it, ${values[fall - 1]}`);
}

/** The segments of each kind of table, from its points and its other column. */
const KINDS = {
  pdf(x: Float64Array, pdf: Float64Array): Segments {
    checkLength(pdf, "tabulated.pdf", x.length, "the number of points");
    const highest = pdf.reduce((a, b) => Math.max(a, b));
    const masses = x.slice(1).map((to, i) => (to - x[i]) * (pdf[i] / highest + pdf[i + 1] / highest));
    if (!masses.some((mass) => mass > 0)) throw invalid("tabulated.pdf", pdf, "positive over some width of x");
    return { masses, tilts: masses.map((mass, i) => (mass > 0 ? (pdf[i + 1] - pdf[i]) / (pdf[i + 1] + pdf[i]) : 0)) };
  },
  cdf(x: Float64Array, cdf: Float64Array): Segments {
    checkLength(cdf, "tabulated.cdf", x.length, "the number of points");
    checkRising(cdf, "tabulated.cdf");
    const last = cdf.length - 1;
    if (cdf[0] > CDF_ROUNDING) throw invalid("tabulated.cdf[0]", cdf[0], "0");
    if (Math.abs(cdf[last] - 1) > CDF_ROUNDING) throw invalid(`tabulated.cdf[${last}]`, cdf[last], "1");
    return { masses: cdf.slice(1).map((level, i) => level - cdf[i]) };
  },
  counts(x: Float64Array, counts: Float64Array): Segments {
    checkLength(counts, "tabulated.counts", x.length - 1, "one less than the number of points");
    return { masses: counts };
  },
};

/** Inverts a density, a distribution function or a histogram that is given as a table. */
export function tabulated(options: TabulatedOptions): Invertible {
  const fields = parseOptions(schema, options, "tabulated");
  const given = (Object.keys(KINDS) as (keyof typeof KINDS)[]).filter((kind) => fields[kind] !== undefined);
  if (given.length !== 1) {
    const message = `tabulated needs exactly one of pdf, cdf and counts, but got ${given.join(" and ") || "none"}.`;
    throw new WasmonteError("invalid-argument", message, { field: "tabulated.pdf" });
  }
  const [kind] = given;
  const x = copyNumbers(fields.x, "tabulated.x", VALUE_RANGE);
  if (x.length < 2) throw invalid("tabulated.x", fields.x, "a list of at least 2 points");
  checkRising(x, "tabulated.x");
  const column = copyWeights(fields[kind] ?? [], `tabulated.${kind}`);
  const toJSON = (): SamplerSpec => ({ type: "tabulated", x: Array.from(x), [kind]: Array.from(column) });
  return new TabulatedSampler(x, KINDS[kind](x, column), toJSON);
}
