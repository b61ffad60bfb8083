// The named random inputs of `estimate`, as rows.
import type { SegmentDraws } from "../../engine/estimation.js";
import { invalid, show, WasmonteError } from "../../errors.js";
import { bytesOf, doubleAt } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { allocateRows, LANES, ROW_BYTES, rowAt } from "../../kernel/rows.js";
import { sum } from "../../numerics/basic.js";
import { streamOf } from "../../random/rng.js";
import { type BlockSampler, ScalarSampler, type SamplerSpec } from "../../samplers/core/sampler.js";
import { restoreSampler } from "../../samplers/distribution.js";
import { NamedDistribution } from "../../samplers/distributions/parts/distribution.js";
import { ColumnSampler } from "../../samplers/multivariate/column-sampler.js";
import { joint, type JointOptions } from "../../samplers/multivariate/joint.js";
import { marginalOf } from "../../samplers/multivariate/marginal.js";

/** A sampler as plain data; or itself, if it was built from a JavaScript function. */
export type SamplerSource = SamplerSpec | BlockSampler;

export interface InputSpecs {
  inputs: Record<string, SamplerSource>;
  copula?: SamplerSource;
  proposals: Record<string, SamplerSource>;
}

/** Some of the variables, drawn together. */
interface Source {
  sampler: BlockSampler;
  names: string[];
  field: string;
  /** The input's own distribution, where the sampler is a proposal for it. */
  target?: NamedDistribution;
}

export interface Inputs {
  /** A vector input `x` gives `x1`, `x2`, … */
  names: string[];
  /** For each name, the input that gives it. */
  owners: string[];
  /** The rows of uniforms that `rows` reads. None, if it draws from the stream. */
  uniforms: number;
  /** A row for each name, and the likelihood ratios if there are proposals. */
  rows(
    kernel: Kernel,
    draws: Pick<SegmentDraws, "count" | "uniforms" | "rng">,
  ): { variables: Address[]; weights?: Address };
}

const MAX_VARIABLES = 10_000;

function densityOf(sampler: BlockSampler, field: string): NamedDistribution {
  if (sampler instanceof NamedDistribution) return sampler;
  throw invalid(field, sampler, "a named distribution with a density, for importance sampling");
}

function proposed(name: string, input: BlockSampler, source: SamplerSource): Source {
  const field = `proposals.${name}`;
  const sampler = restoreSampler(source, field);
  const [target, proposal] = [densityOf(input, `inputs.${name}`), densityOf(sampler, field)];
  const [low, high] = [target.quantile(0), target.quantile(1)];
  const sameKind = !target.definition.discrete === !proposal.definition.discrete;
  if (!sameKind || proposal.quantile(0) > low || proposal.quantile(1) < high) {
    const message = `${field} must reach every value that inputs.${name} can take, from ${low} to ${high}, and be discrete if that is. Otherwise the estimate is biased.`;
    throw new WasmonteError("invalid-argument", message, { field });
  }
  return { sampler, names: [name], field, target };
}

function sourcesOf({ inputs, copula, proposals }: InputSpecs): Source[] {
  const stray = Object.keys(proposals).find((name) => !Object.hasOwn(inputs, name) || copula);
  if (stray !== undefined) throw invalid("proposals", stray, "named after inputs, and used without a copula");

  const sources = Object.entries(inputs).map(([name, given]): Source => {
    const field = `inputs.${name}`;
    const sampler = restoreSampler(given, field);
    if (sampler.drawCount !== undefined)
      throw invalid(field, given, "a distribution with fixed parameters, not arrays of them");
    if (Object.hasOwn(proposals, name)) return proposed(name, sampler, proposals[name]);
    const numbered = Array.from({ length: sampler.dimension }, (_, i) => `${name}${i + 1}`);
    return { sampler, names: sampler instanceof ScalarSampler ? [name] : numbered, field };
  });
  if (!copula) return sources;
  const marginals = sources.map(({ sampler, field }) => marginalOf(sampler, field));
  const joiner = restoreSampler(copula, "copula");
  if (joiner.dimension !== marginals.length)
    throw invalid("copula.dimension", joiner.dimension, `${marginals.length}, the number of inputs`);
  const joined = joint({ copula: joiner, marginals } as unknown as JointOptions);
  return [{ sampler: joined as unknown as BlockSampler, names: Object.keys(inputs), field: "copula" }];
}

function uniformsOf({ sampler, field }: Source): number {
  if (sampler instanceof ColumnSampler) return sampler.uniformsPerDraw;
  if ("invert" in sampler) return 1;
  const message = `${field} has no quantile function, and every sampling but "pseudo" goes through inversion. Use "pseudo", or describe the distribution with pinv.`;
  throw new WasmonteError("unsupported", message, { field });
}

function drawRows(kernel: Kernel, sampler: BlockSampler, stream: Address, out: Address, count: number): void {
  const { dimension, drawsPerBlock } = sampler;
  if (dimension === 1) return sampler.draw(kernel, stream, out, count, 0);
  const points = kernel.allocate(dimension * count);
  for (let done = 0; done < count; done += drawsPerBlock) {
    sampler.draw(kernel, stream, doubleAt(points, dimension * done), Math.min(drawsPerBlock, count - done), 0);
  }
  kernel.wasm.transposeBlock(points, bytesOf(dimension), out, ROW_BYTES, count, dimension);
}

function addLogRatios(
  kernel: Kernel,
  target: NamedDistribution,
  proposal: NamedDistribution,
  values: Address,
  sums: Address,
  count: number,
): void {
  const ratios = kernel.copyOut(values, count).map((x) => target.logPdf(x) - proposal.logPdf(x));
  kernel.wasm.addScaledBlock(kernel.copyIn(ratios), sums, count, 1);
}

/** With `byInversion` the inputs are functions of the design's uniforms. Otherwise each uses its own fastest method. */
export function inputsOf(specs: InputSpecs, byInversion: boolean): Inputs {
  const sources = sourcesOf(specs);
  const names = sources.flatMap((source) => source.names);
  if (names.length > MAX_VARIABLES)
    throw invalid("inputs", names, `at most ${MAX_VARIABLES} variables`, "limit-exceeded");
  const twice = names.find((name, i) => names.lastIndexOf(name) !== i);
  if (twice !== undefined) {
    throw new WasmonteError("invalid-argument", `Two inputs give the variable ${show(twice)}. Rename one.`, {
      field: "inputs",
    });
  }
  const widths = sources.map((source) => (byInversion ? uniformsOf(source) : 0));
  const weighted = sources.some(({ target }) => target);

  return {
    names,
    owners: specs.copula ? names : Object.keys(specs.inputs).flatMap((input, i) => sources[i].names.map(() => input)),
    uniforms: sum(widths),
    rows(kernel, { count, uniforms, rng }) {
      const matrix = allocateRows(kernel, names.length);
      const weights = weighted ? kernel.filled(LANES, 0) : undefined;
      let out = matrix;
      for (const [i, { sampler, field, target }] of sources.entries()) {
        if (!byInversion) drawRows(kernel, sampler, streamOf(rng), out, count);
        else if (sampler instanceof ColumnSampler) sampler.fromUniforms(kernel, uniforms, out, count, ROW_BYTES);
        else marginalOf(sampler, field).invert(kernel, uniforms, out, count);
        if (target) addLogRatios(kernel, target, densityOf(sampler, field), out, weights!, count);
        uniforms = rowAt(uniforms, widths[i]);
        out = rowAt(out, sampler.dimension);
      }
      if (weights !== undefined) kernel.wasm.expBlock(weights, weights, count);
      return { variables: names.map((_, row) => rowAt(matrix, row)), weights };
    },
  };
}
