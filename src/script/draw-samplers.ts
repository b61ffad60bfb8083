// Draws that go through one of the library's samplers.
import { show, WasmonteError } from "../errors.js";
import { type Expression, number, type Register } from "../expression/index.js";
import { type Address, bytesOf } from "../kernel/address.js";
import { type Kernel, withKernel } from "../kernel/kernel.js";
import { allocateRows, ROW_BYTES, rowAt } from "../kernel/rows.js";
import { drawMany } from "../samplers/core/draw-many.js";
import { type BlockSampler, ScalarSampler } from "../samplers/core/sampler.js";
import { NamedDistribution } from "../samplers/distributions/parts/distribution.js";
import { type DistributionName, DISTRIBUTIONS } from "../samplers/distributions/table.js";
import { ColumnSampler } from "../samplers/multivariate/column-sampler.js";
import { marginalOf } from "../samplers/multivariate/marginal.js";
import { suggestion } from "../validation/suggest.js";
import type { Emitter } from "./emit.js";
import { RECIPES } from "./recipes.js";
import { type DrawStatement, errorAt } from "./syntax.js";

/** Building a distribution and finding one quantile, in instructions on one lane. */
const BUILDING_COST = 10_000;

/** Where a draw's random numbers come from. */
interface Randomness {
  uniform(emitter: Emitter): Register;
  place(emitter: Emitter): Register;
}

/** A draw's arguments by the names of the distribution's fields, with the defaults of those left out. */
export function argumentsOf({ source, place, arguments: given = [] }: DrawStatement): Map<string, Expression> {
  const entries: Record<string, { type: string; default?: unknown }> =
    DISTRIBUTIONS[source as DistributionName].schema.entries;
  const names = Object.keys(entries).filter((name) => name !== "method");
  const usage = ` Write ${source}(${names.join(", ")}).`;
  const found = new Map<string, Expression>();
  given.forEach(({ name, value }, i) => {
    if (name === undefined && given[i - 1]?.name !== undefined)
      throw errorAt(place, "an argument with no name follows a named one", usage);
    const field = name ?? names.at(i);
    if (field === undefined) throw errorAt(place, `${source} has too many arguments`, usage);
    if (!names.includes(field))
      throw errorAt(place, `${source} has no argument ${show(field)}`, suggestion(field, names) || usage);
    if (found.has(field)) throw errorAt(place, `${source}'s ${field} is given twice`, usage);
    found.set(field, value);
  });
  for (const name of names.filter((each) => !found.has(each))) {
    const { type, default: fallback = RECIPES[source]?.defaults?.[name] } = entries[name];
    if (type !== "optional") throw errorAt(place, `${source} lacks its ${name}`, usage);
    if (typeof fallback === "number") found.set(name, number(fallback));
  }
  return found;
}

/** A named distribution, or an error with the draw's line. */
export function buildSampler({ source, place }: DrawStatement, fields: [string, number][]): BlockSampler {
  try {
    return DISTRIBUTIONS[source as DistributionName].create(
      Object.fromEntries(fields) as never,
    ) as unknown as BlockSampler;
  } catch (error) {
    if (!(error instanceof WasmonteError)) throw error;
    throw errorAt(place, `${source} has a bad argument`, ` ${error.message}`, error.code);
  }
}

function copyRows(
  kernel: Kernel,
  from: (row: number) => Address,
  to: (row: number) => Address,
  rows: number,
  count: number,
): void {
  for (let row = 0; row < rows; row++) kernel.copyBytes(from(row), to(row), bytesOf(count));
}

/** A row for each coordinate of a draw: by the inverse CDF where there is one, as that takes a fixed count of numbers. */
export function drawSampler(emitter: Emitter, randomness: Randomness, sampler: BlockSampler): Register[] {
  const { code } = emitter;
  const { dimension } = sampler;
  if (sampler instanceof ScalarSampler && "invert" in sampler) {
    const marginal = marginalOf(sampler, "inputs");
    return code.call(
      (kernel, [uniforms], [out], count) => marginal.invert(kernel, uniforms, out, count),
      [randomness.uniform(emitter)],
      1,
    );
  }
  const byInversion = sampler instanceof ColumnSampler;
  const operands = byInversion
    ? Array.from({ length: sampler.uniformsPerDraw }, () => randomness.uniform(emitter))
    : [randomness.place(emitter)];
  return code.call(
    (kernel, rows, results, count, streams) => {
      const columns = allocateRows(kernel, dimension);
      if (byInversion) {
        const uniforms = allocateRows(kernel, rows.length);
        copyRows(
          kernel,
          (row) => rows[row],
          (row) => rowAt(uniforms, row),
          rows.length,
          count,
        );
        sampler.fromUniforms(kernel, uniforms, columns, count, ROW_BYTES);
      } else {
        const points = kernel.allocate(dimension * count);
        drawMany(sampler, kernel, kernel.wasm.streamAt(streams, kernel.read(rows[0])), points, count);
        kernel.wasm.transposeBlock(points, bytesOf(dimension), columns, ROW_BYTES, count, dimension);
      }
      copyRows(
        kernel,
        (row) => rowAt(columns, row),
        (row) => results[row],
        dimension,
        count,
      );
    },
    operands,
    dimension,
  );
}

/** The slow way that suits any distribution: it is built anew wherever a live lane's arguments differ from the last. */
export function drawEachLane(
  emitter: Emitter,
  randomness: Randomness,
  statement: DrawStatement,
  values: ReadonlyMap<string, Register>,
): Register {
  const names = [...values.keys()];
  return emitter.code.call(
    (kernel, [mask, uniforms, places, ...rows], [out], count, streams) => {
      const stream = kernel.wasm.streamAt(streams, kernel.read(places));
      const one = kernel.allocate(1);
      let last: { fields: [string, number][]; sampler: BlockSampler } | undefined;
      for (let lane = 0; lane < count; lane++) {
        if (kernel.read(mask, lane) === 0) continue;
        const fields = names.map((name, i): [string, number] => [name, kernel.read(rows[i], lane)]);
        if (!last?.fields.every(([, value], i) => value === fields[i][1]))
          last = { fields, sampler: buildSampler(statement, fields) };
        const { sampler } = last;
        if (sampler instanceof NamedDistribution) kernel.write(one, 0, sampler.quantile(kernel.read(uniforms, lane)));
        else withKernel(() => sampler.draw(kernel, stream, one, 1, 0));
        kernel.write(out, lane, kernel.read(one));
      }
    },
    [emitter.live, randomness.uniform(emitter), randomness.place(emitter), ...values.values()],
    1,
    BUILDING_COST,
  )[0];
}
