// The user's own payoff, paid at maturity. A variable is a quantity, then perhaps a fixing's number, then "_" and an
// asset's number if there are several: S, S0, S3, high12, average, S3_2.
import * as v from "valibot";
import { WasmonteError } from "../../../errors.js";
import { expressionField, freeVariables, parametersField, parseExpression } from "../../../expression/index.js";
import type { Address } from "../../../kernel/kernel.js";
import { allocateRows } from "../../../kernel/rows.js";
import { compileScript, differentiateScript, type ScriptBindings, template } from "../../../script/index.js";
import { timeField } from "../../market/fields.js";
import { rowsOf } from "../../models/grid.js";
import type { Paths } from "../../models/paths.js";
import { arithmeticAverage } from "../averages.js";
import { spotControls } from "../controls.js";
import { agedExpression } from "../expression-history.js";
import { extremeOver } from "../extremes.js";
import { type ProductType, SMOOTHING_WIDTH } from "../product.js";
import { requireStarted, scheduleField, scheduleTimes, startField } from "../terms.js";
import { spotAt, type Underlying, weightedSum } from "../vanilla.js";

const schema = v.strictObject({
  /**
   * What is paid at maturity. `S` is the asset then, `S0` today, and `S1`, `S2`, … at the fixings. `sum`, `average`,
   * `high` and `low` are over all fixings, and `sum3` over the first three. `carry3` is what 1 paid at the third fixing
   * has grown to by maturity. With several assets, add `_1`, `_2`, …: `S3_2`.
   */
  payoff: expressionField(),
  /** Years from today, up to 100. */
  maturity: timeField,
  /** A count of evenly spaced dates that end at maturity, or their times. Default: 1. */
  fixings: v.optional(scheduleField(), 1),
  /** With a market, the date on which the trade began, whose fixing is then `S0`. */
  start: startField,
  /** Named numbers for the payoff to use. */
  constants: v.optional(parametersField()),
});

/** `rows` are those of the fixings so far, and `row` is the last of them, or that of maturity or today. */
type Quantity = (rows: Int32Array, row: number, asset: number) => Omit<Underlying, "sensitivities">;

const carry: Quantity = (_, row) => {
  function value(paths: Paths): Address {
    const { kernel, count, data } = paths;
    const [then, atMaturity] = [row, data.steps].map((each) => paths.discount(kernel.filled(count, 1), each));
    kernel.wasm.divideBlock(then, atMaturity, then, count);
    return then;
  }
  return {
    value,
    adjoint(adjoints, slopes) {
      const { kernel, count, data } = adjoints.paths;
      const byLog = value(adjoints.paths);
      kernel.wasm.multiplyBlock(byLog, slopes, byLog, count);
      adjoints.addToDeflator(row, byLog);
      adjoints.addToDeflator(data.steps, byLog, -1);
    },
  };
};

const QUANTITIES: Record<string, Quantity> = {
  S: (_, row, asset) => spotAt(row, asset),
  sum: (rows, _, asset) => weightedSum([arithmeticAverage(rows, [], asset)], [rows.length]),
  average: (rows, _, asset) => arithmeticAverage(rows, [], asset),
  high: (rows, _, asset) => extremeOver(rows, 1, asset),
  low: (rows, _, asset) => extremeOver(rows, -1, asset),
  carry,
};
const VARIABLE = /(S|sum|average|high|low|carry)(0|[1-9]\d*)?(?:_([1-9]\d*))?/g;

interface Variable {
  quantity: string;
  fixing: number | undefined;
  asset: number;
}

/** The variables that the text may be using. Listing every possible one would take fixings × assets names. */
function variablesIn(text: string, fixings: number, assets: number): Map<string, Variable> {
  const suffix = assets > 1 ? "_1" : "";
  const suggestions = ["S", "S0", "S1", `S${fixings}`, "sum", "average", "high", "low"].map((name) => name + suffix);
  const variables = new Map<string, Variable>();
  for (const [name, quantity, fixingDigits, assetDigits] of `${suggestions} ${text}`.matchAll(VARIABLE)) {
    const fixing = fixingDigits === undefined ? undefined : Number(fixingDigits);
    const asset = Number(assetDigits ?? 1) - 1;
    const fixingExists = (fixing ?? 1) <= fixings && (fixing !== 0 || quantity === "S");
    const assetIsClear = assetDigits === undefined ? assets === 1 || quantity === "carry" : asset < assets;
    if (fixingExists && assetIsClear) variables.set(name, { quantity, fixing, asset });
  }
  return variables;
}

/** With several assets, the name nearest to `S63` belongs to another asset or another date, so none is suggested. */
function checkAssetsNamed(payoff: string, known: Map<string, Variable>, assets: number, constants = {}): void {
  for (const [name] of payoff.matchAll(/[\p{L}\p{N}_]+/gu)) {
    if (known.has(name) || Object.hasOwn(constants, name)) continue;
    const [whole, quantity, fixing, asset] = new RegExp(VARIABLE.source).exec(name) ?? [];
    if (whole !== name || asset !== undefined || quantity === "carry") continue;
    const meaning =
      fixing === undefined
        ? ""
        : ` The number in ${name} is a fixing's, and ${quantity}_1 is the first asset's at maturity.`;
    const message = `product.payoff uses ${name}, but the model has ${assets} assets. Say which, as ${name}_1 to ${name}_${assets}.${meaning}`;
    throw new WasmonteError("invalid-expression", message, { field: "product.payoff" });
  }
}

export const expression: ProductType<typeof schema> = {
  schema,
  example: { payoff: "max(high - low - 20, 0)", maturity: 1, fixings: 12 },
  age: agedExpression,
  create({ payoff, maturity, fixings, start, constants }, model) {
    requireStarted(start);
    const dates = scheduleTimes(fixings, maturity, "fixings");
    const known = variablesIn(payoff, dates.length, model.spots.length);
    if (model.spots.length > 1) checkAssetsNamed(payoff, known, model.spots.length, constants);
    const tree = parseExpression(payoff, {
      variables: [...known.keys()],
      parameters: constants,
      field: "product.payoff",
    });
    const names = freeVariables(tree);
    const used = names.map((name) => known.get(name)!);
    const statements = template("$paid = payoff", { payoff: tree });
    const scope = { inputs: names, results: ["$paid"] };
    return {
      dates: [...dates, maturity],
      terminal: used.every(({ quantity, fixing }) => quantity !== "carry" && fixing !== 0),
      payoff(times) {
        const last = times.length;
        const rows = rowsOf(dates, times);
        const script = compileScript(statements, scope);
        const inputs = used.map(({ quantity, fixing, asset }) =>
          QUANTITIES[quantity](rows.slice(0, fixing), fixing === undefined ? last : (rows[fixing - 1] ?? 0), asset),
        );
        const bindingsOf = (paths: Paths): ScriptBindings => ({
          count: paths.count,
          inputs: inputs.map(({ value }) => value(paths)),
        });
        return {
          value: (paths) => paths.discount(script.run(paths.kernel, bindingsOf(paths)).results[0], last),
          adjoint(pilot) {
            const adjoint = differentiateScript(statements, scope, {
              by: names,
              width: SMOOTHING_WIDTH,
              pilot: () => bindingsOf(pilot()),
            });
            return (
              adjoint && {
                smoothed: adjoint.smoothed,
                sweep(adjoints, _, values) {
                  const { paths } = adjoints;
                  const { kernel, count } = paths;
                  const discounted = allocateRows(kernel);
                  paths.withScratch(() =>
                    adjoint.sweep(kernel, bindingsOf(paths), (slopes, input) => {
                      kernel.wasm.affineBlock(slopes, discounted, count, 1, 0);
                      inputs[input].adjoint(adjoints, paths.discount(discounted, last));
                    }),
                  );
                  adjoints.addToDeflator(last, values);
                },
              }
            );
          },
          controls: (paths) => spotControls(paths, model, maturity),
        };
      },
    };
  },
};
