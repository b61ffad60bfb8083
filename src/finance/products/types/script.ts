// A contract that the user writes as events: scripts that run on its dates, share their variables, and pay.
import { invalid } from "../../../errors.js";
import { allocateRows, rowAt } from "../../../kernel/rows.js";
import { differentiateScript } from "../../../script/index.js";
import { isRecord } from "../../../validation/fields.js";
import { spotControls } from "../controls.js";
import { type Payoff, type ProductType, SMOOTHING_WIDTH } from "../product.js";
import { contractOf, paymentsOn, scriptSchema } from "../scripted/contract.js";
import { DISCOUNTS, GridContract, statesName } from "../scripted/on-paths.js";
import { agedScript, lastTimeOf } from "../scripted/past.js";
import { exerciseOf } from "../scripted/rights.js";

/** Nanoseconds for each asset on each date, and for the events' own work, roughly. */
const DATE_COST = 1.5;

function payoffOf(grid: GridContract): Payoff {
  const programFor = grid.compile({ reached: (clause) => grid.payment(clause) });
  return {
    value: (paths) => programFor(paths.data.scale).script.run(paths.kernel, grid.bindings(paths)).results[0],
    adjoint(pilot) {
      const sample = pilot();
      const { statements, scope } = programFor(sample.data.scale);
      const by = [...sample.data.states.map((_, asset) => statesName(asset)), DISCOUNTS];
      const adjoint = differentiateScript(statements, scope, {
        by,
        width: SMOOTHING_WIDTH,
        pilot: () => grid.bindings(sample),
      });
      if (!adjoint) return undefined;
      return {
        smoothed: adjoint.smoothed,
        sweep(adjoints) {
          const { paths } = adjoints;
          const { kernel, count, data } = paths;
          paths.withScratch(() => {
            const bindings = grid.bindings(paths);
            const byLog = allocateRows(kernel);
            adjoint.sweep(kernel, bindings, (slopes, matrix, row) => {
              if (matrix < data.states.length) return adjoints.addToState(row, matrix, slopes);
              kernel.wasm.multiplyBlock(slopes, rowAt(bindings.matrices[matrix].address, row), byLog, count);
              adjoints.addToDeflator(grid.paymentRows[row], byLog);
            });
          });
        },
      };
    },
  };
}

export const script: ProductType<typeof scriptSchema> = {
  schema: scriptSchema,
  example: { maturity: 1, events: [{ on: 4, script: "if S > 100 { pay 2 }\nif S > 120 { stop }" }] },
  startsToday: true,
  age: agedScript,
  lastDate: (spec) => lastTimeOf(contractOf(spec, 0)),

  mapNestedDates(spec, change) {
    const { events, start, maturity } = spec;
    if (!Array.isArray(events)) return spec;
    // A count of dates from a start stands for the same dates on every day of the trade's life.
    const isAnchored = (on: unknown): boolean =>
      Number.isInteger(on) && typeof start === "number" && start !== 0 && typeof maturity === "number";
    const datesOf = (on: unknown, i: number): unknown => (isAnchored(on) ? on : change(on, `product.events[${i}].on`));
    return {
      ...spec,
      events: events.map((event, i) => (isRecord(event) ? { ...event, on: datesOf(event.on, i) } : event)),
    };
  },

  create(spec, model) {
    const contract = contractOf(spec, model.spots.length);
    const { dates, clauses } = contract;
    if (dates[0].time < 0) {
      throw invalid(
        "product.start",
        spec.start,
        "such that no event is past, unless there is a market with the fixings",
      );
    }
    const times = dates.flatMap((date) => [date.time, ...paymentsOn(contract, date).map(({ due }) => due)]);
    const last = lastTimeOf(contract);
    const traits = { dates: [...new Set([...times, last])], cost: DATE_COST * dates.length * (1 + model.spots.length) };
    const controls: Payoff["controls"] = (paths) => spotControls(paths, model, last);
    return [...clauses.values()].some(({ side }) => side)
      ? { ...traits, exercise: (grid) => ({ ...exerciseOf(new GridContract(contract, grid), grid.length), controls }) }
      : { ...traits, payoff: (grid) => ({ ...payoffOf(new GridContract(contract, grid)), controls }) };
  },
};
