// The runs before the main one, which plan its grids and fit its control variates.
import { withKernel } from "../../kernel/kernel.js";
import { allocateRows, filledRows, rowAt } from "../../kernel/rows.js";
import { addToRegression, emptyRegression, type Regression } from "../control-variates.js";
import { centredControls, holdRows, presentRows, shapeOf, weighRow } from "./block-rows.js";
import { type HeldBlock, mapSorted, type OutputShape, planGrids, valuesForGrid, weightedMean } from "./held.js";
import { checkSameShape, type OutputSetup } from "./parts.js";
import { FEWEST_FOR_GRID, hasGrids, type OutputsPlan } from "./plan.js";
import type { NamedRows, OutputSource } from "./source.js";

/** For each scenario, something about each of its outputs. */
function byOutput<Item extends { shape: OutputShape }>(
  plan: OutputsPlan,
  create: (shape: OutputShape) => Item,
): { of(scenario: number, rows: NamedRows): Item; all(): Item[][] } {
  const maps = Array.from({ length: plan.scenarios ?? 1 }, () => new Map<string, Item>());
  return {
    of(scenario, rows) {
      if (!maps[scenario].has(rows.name)) maps[scenario].set(rows.name, create(shapeOf(plan, rows)));
      const item = maps[scenario].get(rows.name)!;
      checkSameShape(item.shape, rows);
      return item;
    },
    all: () => maps.map((map) => [...map.values()]),
  };
}

/** An output that the pilot sees too seldom gets no grid here, and the run plans one from its own values. */
export function runGridPilot(plan: OutputsPlan, source: OutputSource): OutputSetup[][] {
  const outputs = byOutput(plan, (shape) => ({
    shape,
    held: [] as HeldBlock[],
    count: 0,
    room: shape.entries === undefined ? Infinity : Math.max(valuesForGrid(plan, shape), FEWEST_FOR_GRID),
  }));
  withKernel(() =>
    source.runPilot(
      { start: 0, count: plan.gridPilotSize },
      (kernel, block) =>
        block.scenarios.forEach((list, scenario) => {
          for (const rows of list) {
            const output = outputs.of(scenario, rows);
            if (output.count >= output.room) continue;
            output.held.push(holdRows(kernel, presentRows(kernel, rows, block), rows.entries ?? 1, 0));
            output.count += output.held.at(-1)!.count;
          }
        }),
      "grids",
    ),
  );
  return outputs.all().map((list) =>
    list.map(({ shape, held, count }) => {
      const enough = count >= Math.min(valuesForGrid(plan, shape), plan.gridPilotSize);
      return {
        ...shape,
        ...(hasGrids(plan) && enough && { grids: planGrids(plan, shape, held) }),
        ...(plan.selfNormalized && !shape.conditional && { centres: mapSorted(shape, held, weightedMean) }),
      };
    }),
  );
}

/** The regressions of an output's entries, over the pilot's blocks in which every sample had it. */
export interface OutputRegressions {
  shape: OutputShape;
  count: number;
  regressions: Regression[];
}

export function controlChunks({ controlMeans, controlPilotSize, partition }: OutputsPlan): number {
  return controlMeans.length > 0 ? Math.ceil(controlPilotSize / partition.largest) : 0;
}

export function runControlPilot(
  plan: OutputsPlan,
  source: OutputSource,
  setups: readonly ReadonlyMap<string, OutputSetup>[],
  chunk: number,
): OutputRegressions[][] {
  const outputs = byOutput(plan, (shape) => ({
    shape,
    count: 0,
    regressions: Array.from({ length: shape.entries ?? 1 }, () => emptyRegression(plan.controlMeans.length)),
  }));
  const start = chunk * plan.partition.largest;
  const range = { start, count: Math.min(plan.partition.largest, plan.controlPilotSize - start) };
  source.precompute?.(range, true);
  withKernel((kernel) => {
    const [ones, weighed] = [filledRows(kernel, 1, 1), allocateRows(kernel)];
    source.runPilot(
      range,
      (_, block) => {
        const regressors = [ones, ...centredControls(kernel, plan, block)];
        block.scenarios.forEach((list, scenario) => {
          for (const rows of list) {
            const output = outputs.of(scenario, rows);
            if (output.shape.conditional || presentRows(kernel, rows, block).count < block.count) continue;
            output.count += block.count;
            const centres = setups[scenario].get(rows.name)?.centres;
            output.regressions.forEach((regression, entry) => {
              const row = weighRow(
                kernel,
                plan,
                block,
                rowAt(rows.values, entry),
                plan.scale * (centres?.[entry] ?? 0),
                weighed,
              );
              addToRegression(regression, kernel, regressors, row, block.count);
            });
          }
        });
      },
      "controls",
    );
  });
  return outputs.all();
}
