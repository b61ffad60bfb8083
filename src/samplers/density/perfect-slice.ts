// Perfect slice sampling (Hörmann and Leydold 2003). The chains are in `assembly/samplers/density/perfect-slice.ts`.
import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import { build, compileExpressions, parseExpression, type Program, variable } from "../../expression/index.js";
import { type Expression, foldTree } from "../../expression/tree.js";
import { fillInBlocks, MAX_VALUES } from "../../kernel/blocks.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { Table } from "../../kernel/table.js";
import { exp, log } from "../../numerics/elementary.js";
import { type Rng, streamOf } from "../../random/rng.js";
import type { Warning } from "../../statistics/estimate.js";
import { oneOf, whole } from "../../validation/fields.js";
import { parseOptions, parseValue } from "../../validation/parse.js";
import { type Sampler, type SamplerSpec, ScalarSampler } from "../core/sampler.js";
import { checkCliffsAt } from "./cliffs.js";
import { Density, densityFields, intervalField, type ScalarFunction } from "./density.js";
import { formulaField } from "./log-density.js";
import { LOST_AT_EDGE } from "./mass.js";

/** Doubles for the stored past of one draw: 262,144 steps. Only what a draw uses is ever touched. */
const PAST_DOUBLES = 1 << 20;
const EVEN_NODES = 512;
const NODE_RATIO = 1.02;
/** Rounding may lift a logarithm this far, for its size. */
const SLACK = 1e-9;
const INVERSE_TOLERANCE = 1e-7;

const schema = v.strictObject({
  pdf: densityFields.pdf,
  logPdf: densityFields.logPdf,
  parameters: densityFields.parameters,
  /** A bounded interval, on which the density is bounded and either never rises or never falls. */
  domain: intervalField(),
  /** The x at which `pdf`, or `logPdf` if that was given, equals `y`. It is clipped to the domain. Default: found numerically. */
  inverse: v.optional(formulaField()),
  /** `"multiscale"` is the paper's Algorithm 3. `"mira-moller-roberts"` needs no inverse. Default: `"multiscale"`. */
  method: v.optional(oneOf(["multiscale", "mira-moller-roberts"]), "multiscale"),
});
type Options = v.InferOutput<typeof schema>;
export type PerfectSliceOptions = v.InferInput<typeof schema>;

export interface PerfectSlice extends Sampler {
  readonly info: {
    readonly method: Options["method"];
    /** The end of the domain where the density is highest. */
    readonly mode: number;
    /** `density-cliff`, if a function drops to zero where it still has mass. */
    readonly warnings: readonly Warning[];
  };
  /** Makes `size` draws, and returns how far in the past each had to start: 1, 2, 4, … steps. */
  chainLengths(rng: Rng, size: number): Float64Array;
}

interface Formula {
  program: Program | undefined;
  evaluate: ScalarFunction;
}

/** The density at rising distances from its highest end: evenly spaced, and in geometric progression. */
interface Profile {
  peak: number;
  foot: number;
  distances: number[];
  points: number[];
  heights: number[];
}

const slackAt = (height: number): number => SLACK * (1 + Math.abs(height));

function profileOf(density: Density): Profile {
  const { lower, upper } = density;
  const width = upper - lower;
  if (width === Infinity)
    throw invalid("perfectSlice.domain", [lower, upper], "bounded, since a chain starts from each end");
  const pole = [lower, upper].find((x) => density.uncheckedLogPdf(x) === Infinity);
  if (pole !== undefined) {
    const message = `perfectSlice needs a bounded density, but this one is infinite at x = ${pole}. If it overflows, give logPdf; for a pole, use pinv.`;
    throw new WasmonteError("invalid-density", message);
  }
  const [peak, foot] = density.logPdf(lower) >= density.logPdf(upper) ? [lower, upper] : [upper, lower];
  const pointAt = (distance: number): number => (distance === width ? foot : peak + Math.sign(foot - peak) * distance);
  const top = density.logPdf(peak);
  const nodes = Array.from({ length: EVEN_NODES + 1 }, (_, i) => (width * i) / EVEN_NODES);
  let distance = width;
  for (; pointAt(distance) !== peak && distance > 1e-300; distance /= NODE_RATIO) {
    nodes.push(distance);
    if (Math.abs(density.logPdf(pointAt(distance)) - top) < 1e-3 && distance < width / EVEN_NODES) break;
  }
  const distances = [...new Set(nodes)].sort((a, b) => a - b);
  const points = distances.map(pointAt);
  const heights = points.map((x) => density.logPdf(x));
  const rise = heights.findIndex((height, i) => height - heights[i - 1] > slackAt(height));
  if (rise >= 0) {
    const message = `perfectSlice needs a monotone density, but this one turns between x = ${points[rise - 1]} and ${points[rise]}. Narrow the domain, or use tdr or pinv.`;
    throw new WasmonteError("invalid-density", message);
  }
  if (!(top - density.logPdf(pointAt(distance)) < 1e-3) || pointAt(distance) === peak) {
    const message = `perfectSlice found no mass next to x = ${peak}: the density is zero there, or narrower than doubles can resolve.`;
    throw new WasmonteError("invalid-density", message);
  }
  return { peak, foot, distances, points, heights };
}

/** The user's inverse, as a function of the log-density. */
function inverseOf({ inverse, parameters }: Options, { givenAsLog }: Density): Formula | undefined {
  if (typeof inverse !== "string") {
    return inverse && { program: undefined, evaluate: (level) => inverse(givenAsLog ? level : exp(level)) };
  }
  const y = givenAsLog ? variable("y") : build("exp", variable("y"));
  const tree = foldTree<Expression>(
    parseExpression(inverse, { variables: ["y"], parameters, field: "perfectSlice.inverse" }),
    (node, operands) =>
      node.kind === "call" ? build(node.operation, ...operands) : node.kind === "variable" ? y : node,
  );
  const program = compileExpressions(tree, ["y"]);
  return { program, evaluate: (level) => program.evaluate(level) };
}

/** A wrong inverse would give wrong draws with no sign of it, so it is tried between each pair of nodes. */
function checkInverse(inverse: Formula, density: Density, { peak, foot, points, heights }: Profile): void {
  const negligible = heights[0] - 100;
  for (let i = 1; i < points.length && heights[i - 1] > negligible; i++) {
    const level = (heights[i - 1] + Math.max(heights[i], negligible)) / 2;
    if (heights[i - 1] - level < 100 * slackAt(level)) continue;
    const x = inverse.evaluate(level);
    const margin = INVERSE_TOLERANCE * (points[i] - peak);
    const heightAt = (at: number): number =>
      (at - foot) * margin > 0 ? -Infinity : (at - peak) * margin < 0 ? Infinity : density.logPdf(at);
    const slack = slackAt(level);
    if (Number.isFinite(x) && heightAt(x - margin) >= level - slack && heightAt(x + margin) <= level + slack) continue;
    const y = density.givenAsLog ? level : exp(level);
    const message = `perfectSlice.inverse gives ${x} at y = ${y}, which is not where the density has that value, between x = ${points[i - 1]} and ${points[i]}. Correct it, or leave it out.`;
    throw new WasmonteError("invalid-density", message, { field: "perfectSlice.inverse" });
  }
}

/** A formula as the kernel takes it: the address of a program, or −1 − the handle of a function. */
function pass(kernel: Kernel, { program, evaluate }: Formula): number {
  if (program) return program.address(kernel);
  const handle = kernel.register((address) => kernel.write(address, 0, evaluate(kernel.read(address))));
  return -1 - handle;
}

class PerfectSliceSampler extends ScalarSampler implements PerfectSlice {
  readonly info: PerfectSlice["info"];
  private readonly density: Density;
  private readonly inverse: Formula | undefined;
  private readonly table: Table;

  constructor(private readonly options: Options) {
    super();
    const { method, inverse } = options;
    if (inverse !== undefined && method !== "multiscale") {
      throw invalid("perfectSlice.inverse", inverse, `left out, since the method "${method}" does not use it`);
    }
    this.density = new Density(options, "perfectSlice");
    const profile = profileOf(this.density);
    const { peak, foot, distances, points, heights } = profile;
    const probes = { xs: new Float64Array(points), logs: new Float64Array(heights) };
    const warnings = checkCliffsAt(this.density, probes, (_, logHeight) => logHeight > heights[0] + log(LOST_AT_EDGE));
    this.inverse = inverseOf(options, this.density);
    if (this.inverse) checkInverse(this.inverse, this.density, profile);
    this.table = new Table(Float64Array.from([peak, foot, distances.length].concat(distances, heights)));
    this.info = Object.freeze({ method, mode: peak, warnings });
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    this.run(kernel, stream, out, kernel.allocate(count), count);
  }

  chainLengths(rng: Rng, size: number): Float64Array {
    const lengths = new Float64Array(parseValue(whole({ min: 0, max: MAX_VALUES }), size, "size"));
    fillInBlocks(lengths, (kernel, block, count) =>
      this.run(kernel, streamOf(rng), kernel.allocate(count), block, count),
    );
    return lengths;
  }

  toJSON(): SamplerSpec {
    const { inverse, method } = this.options;
    if (typeof inverse === "function") {
      throw invalid(
        "perfectSlice.inverse",
        inverse,
        "an expression, to be saved or sent to a worker",
        "not-serializable",
      );
    }
    return { type: "perfectSlice", ...this.density.toJSON(), ...(inverse && { inverse }), method };
  }

  private run(kernel: Kernel, stream: Address, out: Address, lengths: Address, count: number): void {
    const { program, uncheckedLogPdf } = this.density;
    const density = pass(kernel, { program, evaluate: uncheckedLogPdf });
    const inverse = this.inverse ? pass(kernel, this.inverse) : 0;
    const layered = this.options.method === "multiscale";
    const [table, past] = [this.table.address(kernel), kernel.allocate(PAST_DOUBLES)];
    if (
      !kernel.wasm.fillPerfectSlice(stream, table, density, inverse, layered, past, PAST_DOUBLES, out, lengths, count)
    ) {
      const message =
        "perfectSlice gave up: its chains had not met when their past filled 8 MiB. Narrow the domain, and check that the source of uniforms is random.";
      throw new WasmonteError("limit-exceeded", message);
    }
  }
}

/** Exact draws from a monotone density on a bounded interval, by coupling from the past. It needs no area and no hat. */
export function perfectSlice(options: PerfectSliceOptions): PerfectSlice {
  return new PerfectSliceSampler(parseOptions(schema, options, "perfectSlice"));
}
