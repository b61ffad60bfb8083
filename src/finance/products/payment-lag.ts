// A payment that is made some time after the maturity on which it is fixed. The paths go on to the day that it is made,
// the product sees them up to its maturity, and its value is discounted over the rest.
import * as v from "valibot";
import { invalid } from "../../errors.js";
import type { Address } from "../../kernel/address.js";
import { allocateRows } from "../../kernel/rows.js";
import { countUpTo } from "../../numerics/sorted.js";
import { either, field, real } from "../../validation/fields.js";
import type { OptionsSchema } from "../../validation/parse.js";
import { onWholeDay, readTenor } from "../market/dates.js";
import type { Model } from "../models/model.js";
import { Paths } from "../models/paths.js";
import type { Payoff, Product, ProductType } from "./product.js";

const tenorField = field<string>(
  { kinds: ["text"], expected: 'a tenor under a year, such as "2D"' },
  (x) => typeof x === "string" && readTenor(x)! < 1,
);

const lagFields = {
  /** How long after maturity it pays: years, or a tenor such as `"2D"`, in calendar days. Under a year. Default: 0. */
  paymentLag: v.optional(either(real({ min: 0, below: 1 }), tenorField)),
};

/** The years from maturity to the payment, for a checked spec of any type. */
export function paymentLagOf({ paymentLag = 0 }: { paymentLag?: number | string }): number {
  return typeof paymentLag === "number" ? paymentLag : readTenor(paymentLag)!;
}

function laggedPayoff(payoff: Payoff, row: number): Payoff {
  const untilMaturity = ({ kernel, data }: Paths): Paths => new Paths(kernel, { ...data, steps: row });
  function lagFactors(paths: Paths): Address {
    const factors = allocateRows(paths.kernel);
    paths.kernel.wasm.divideBlock(paths.deflator(paths.data.steps), paths.deflator(row), factors, paths.count);
    return factors;
  }
  const { controls, adjoint } = payoff;
  return {
    value(paths, uniforms) {
      const values = payoff.value(untilMaturity(paths), uniforms);
      paths.kernel.wasm.multiplyBlock(values, lagFactors(paths), values, paths.count);
      return values;
    },
    controls: controls && ((paths) => controls(untilMaturity(paths))),
    adjoint(pilot) {
      const inner = adjoint?.(() => untilMaturity(pilot()));
      return (
        inner && {
          smoothed: inner.smoothed,
          sweep(adjoints, uniforms, values) {
            const { paths } = adjoints;
            const [factors, unlagged] = [lagFactors(paths), allocateRows(paths.kernel)];
            paths.kernel.wasm.divideBlock(values, factors, unlagged, paths.count);
            inner.sweep(adjoints.seenAs(untilMaturity(paths), factors), uniforms, unlagged);
            adjoints.addToDeflator(paths.data.steps, values);
            adjoints.addToDeflator(row, values, -1);
          },
        }
      );
    },
  };
}

function lagged(product: Product, model: Model, maturity: number, lag: number): Product {
  if (product.paysEarly)
    throw invalid(
      "product.paymentLag",
      lag,
      'left out where a rebate is paid at the touch: set rebateAt to "maturity"',
    );
  const { payoff } = product as { payoff(times: readonly number[]): Payoff };
  const paid = Math.max(onWholeDay(maturity + lag), maturity);
  return {
    ...product,
    dates: [...product.dates, paid],
    forwardOption: undefined,
    closedForm() {
      const value = model.randomRates ? undefined : product.closedForm?.();
      return value && (value * model.discount(paid)) / model.discount(maturity);
    },
    payoff(times) {
      const row = countUpTo(times, maturity);
      return laggedPayoff(payoff(times.slice(0, row)), row);
    },
  };
}

/** A type of product that pays at its maturity, with the field `paymentLag`. */
export function withPaymentLag<Schema extends OptionsSchema>(
  type: ProductType<Schema>,
): ProductType<v.StrictObjectSchema<Schema["entries"] & typeof lagFields, undefined>> {
  const wrapped: ProductType = {
    ...(type as unknown as ProductType),
    schema: v.strictObject({ ...type.schema.entries, ...lagFields }),
    create({ paymentLag, ...spec }, model) {
      const [product, lag] = [type.create(spec, model), paymentLagOf({ paymentLag: paymentLag as number | string })];
      return lag === 0 ? product : lagged(product, model, spec.maturity as number, lag);
    },
  };
  return wrapped as never;
}
