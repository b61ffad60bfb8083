// The quantities whose means a run of chains reports.
import { compileExpressions, freeVariables, parseExpression, type Program } from "../expression/index.js";
import { BLOCK, fillInBlocks } from "../kernel/blocks.js";
import { variablesOf } from "../samplers/density/log-density.js";
import { type ChainEstimate, estimateFromChains } from "./diagnostics.js";
import type { ChainSettings } from "./options.js";

function coordinatesOf({ names, starts }: ChainSettings): string[] {
  return names ?? variablesOf(starts[0].length);
}

export function compileOutputs(settings: ChainSettings): [name: string, program: Program][] {
  const { outputs, parameters } = settings;
  const variables = coordinatesOf(settings);
  const texts = outputs ? Object.entries(outputs) : variables.map((name) => [name, name]);
  return texts.map(([name, text]) => {
    const tree = parseExpression(text, { variables, parameters, field: `outputs.${name}` });
    const used = freeVariables(tree);
    return [name, compileExpressions(tree, used)];
  });
}

function evaluate(program: Program, points: Float64Array, variables: string[]): Float64Array {
  const dimension = variables.length;
  const values = new Float64Array(points.length / dimension);
  fillInBlocks(values, (kernel, block, count, done) => {
    const columns = program.variables.map((name) => {
      const column = kernel.allocate(BLOCK);
      const view = kernel.view(column, count);
      const first = done * dimension + variables.indexOf(name);
      for (let i = 0; i < count; i++) view[i] = points[first + i * dimension];
      return column;
    });
    program.evaluateBlock(kernel, columns, [block], count);
  });
  return values;
}

/** `points` holds the draws of one chain after those of another. */
export function estimateOutputs(settings: ChainSettings, points: Float64Array): Record<string, ChainEstimate> {
  const { starts, draws, quantiles } = settings;
  return Object.fromEntries(
    compileOutputs(settings).map(([name, program]) => {
      const values = evaluate(program, points, coordinatesOf(settings));
      const chains = starts.map((_, k) => values.subarray(k * draws, (k + 1) * draws));
      return [name, estimateFromChains(chains, name, quantiles)];
    }),
  );
}
