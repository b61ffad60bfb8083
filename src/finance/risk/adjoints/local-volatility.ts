// Euler's step under a local volatility in reverse. Each form of surface says what the volatility was on a path, and
// takes the derivatives by it on to its own numbers.
import {
  build,
  compileExpressions,
  differentiate,
  type Expression,
  freeVariables,
  number,
  parseExpression,
} from "../../../expression/index.js";
import { foldTree } from "../../../expression/tree.js";
import { NO_ADDRESS } from "../../../kernel/address.js";
import { allocateRows, rowAt } from "../../../kernel/rows.js";
import { stepLengths } from "../../../samplers/core/draws.js";
import { carry } from "../../market/forward.js";
import { surfaceScope } from "../../market/volatility-surface.js";
import { overSteps, timeAt } from "../../models/grid.js";
import { type SetUp, setUpTable, type SetUpTable } from "../set-up.js";
import type { AssetAdjoint, AssetOf } from "./equity.js";
import { gridAdjoint, impliedAdjoint, type LocalAsset, type SurfaceAdjoint } from "./smiles.js";

/** As in the kernel's step. */
const WILDEST_VOLATILITY = 1000;
const STEP_OPERATIONS = ["<", "<=", "==", "!=", "and", "or", "sign", "floor", "ceil"];

/** Whether the formula may jump as anything but the time moves. A path's derivative would miss that. */
function jumps(tree: Expression): boolean {
  return foldTree<boolean>(tree, (node, below) => {
    if (node.kind !== "call") return false;
    const condition = node.operation === "if" ? node.operands[0] : STEP_OPERATIONS.includes(node.operation) && node;
    return below.includes(true) || (!!condition && freeVariables(condition).some((name) => name !== "t"));
  });
}

function formulaAdjoint(base: SetUp, asset: AssetOf<LocalAsset>, text: string): SurfaceAdjoint | undefined {
  const { spot, parameters = {} } = asset.in(base.spec);
  const scope = surfaceScope(undefined);
  const variables = [...scope.variables, ...Object.keys(parameters)];
  const formula = parseExpression(text, { ...scope, variables });
  if (jumps(formula) || text.includes("digamma")) return undefined;
  const volatility = build("min", build("abs", formula), number(WILDEST_VOLATILITY));
  const byLog = build("*", differentiate(volatility, "S"), parseExpression("S", scope));
  const others = variables.slice(1).map((name) => differentiate(volatility, name));
  const program = compileExpressions([volatility, byLog, ...others], variables);
  const values = Object.values(parameters).map((scalar) => ({ scalar }));
  // Its entries are an amount added to the volatility, the parameters, and the middle of each step in the calendar.
  const table: SetUpTable = {
    size: 1 + values.length + base.times.length,
    partsOf: (spec) => [asset.in(spec).volatility, asset.in(spec).parameters],
    numbersOf: ({ spec, times, shifts = {} }) => [
      shifts.asset === asset.index ? (shifts.volatility ?? 0) : 0,
      ...Object.values(asset.in(spec).parameters ?? {}),
      ...overSteps(times, (from, to) => (from + to) / 2 + (shifts.time ?? 0)),
    ],
  };
  return {
    open({ kernel, count, logs }, sink) {
      const [levels, matrix] = [allocateRows(kernel), allocateRows(kernel, 1 + variables.length)];
      const rows = [volatility, byLog, ...others].map((_, row) => rowAt(matrix, row));
      const [volatilities, slopes, byTime, ...byParameters] = rows;
      const numbers = sink.open(table);
      return {
        volatilities,
        slopes,
        read(step) {
          kernel.wasm.expRows(rowAt(logs, step), levels, 1, count, spot);
          const middle = { scalar: (timeAt(base.times, step) + base.times[step]) / 2 };
          program.evaluateBlock(kernel, [levels, middle, ...values], rows, count);
        },
        add(step, byVolatility) {
          numbers?.add(0, byVolatility);
          byParameters.forEach((row, i) => numbers?.add(1 + i, byVolatility, row));
          numbers?.add(1 + values.length + step, byVolatility, byTime);
        },
      };
    },
  };
}

export function localVolatilityStep(base: SetUp, asset: AssetOf<LocalAsset>): AssetAdjoint | undefined {
  const { volatility } = asset.in(base.spec);
  const surface =
    typeof volatility === "string"
      ? formulaAdjoint(base, asset, volatility)
      : (volatility ? gridAdjoint : impliedAdjoint)(base, asset);
  if (!surface) return undefined;
  const rootDtsOf = (times: readonly number[]): number[] => stepLengths(times).map(Math.sqrt);
  const rootDts = rootDtsOf(base.times);
  const rootDtTable = setUpTable(base, () => [], rootDtsOf);
  const carryTable = setUpTable(
    base,
    (spec) => [asset.in(spec).rate, asset.in(spec).dividend],
    (times, rate, dividend) => overSteps(times, (from, to) => carry({ rate, dividend }, from, to)),
  );
  return {
    factors: 1,
    tabulated: surface.tabulated,
    isSingular: (name) => name === "time" && volatility === undefined,
    open(block, sink) {
      const { kernel, count, byLog } = block;
      const { wasm } = kernel;
      const { volatilities, slopes, read, add } = surface.open(block, sink);
      const [byCarry, byRootDt, byVolatility] = [sink.open(carryTable), sink.open(rootDtTable), allocateRows(kernel)];
      return ({ step, normals, byVariance = NO_ADDRESS, byNormal }) => {
        read(step);
        byCarry?.add(step, byLog);
        if (byNormal !== undefined) wasm.scaledProductBlock(byLog, volatilities, byNormal, count, rootDts[step]);
        wasm.eulerAdjoint(volatilities, slopes, normals, byVariance, byLog, byVolatility, count, rootDts[step]);
        byRootDt?.add(step, byVolatility, volatilities, 1 / rootDts[step]);
        add(step, byVolatility);
      };
    },
  };
}
