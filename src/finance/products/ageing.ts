// A trade that was struck in the past, as the same trade would be written today.
import { invalid } from "../../errors.js";
import { NO_ADDRESS } from "../../kernel/address.js";
import { withKernel } from "../../kernel/kernel.js";
import { LANES } from "../../kernel/rows.js";
import { fieldOf, lookUpType, parseOptions } from "../../validation/parse.js";
import type { History } from "../market/history.js";
import type { Model } from "../models/model.js";
import { Paths } from "../models/paths.js";
import { paymentLagOf } from "./payment-lag.js";
import type { ProductType } from "./product.js";
import { parseProduct, PRODUCTS, type ProductSpec } from "./products.js";

type Fields = Record<string, unknown>;

/** The spec with `change` applied to each of its times. A count of dates is no time. */
function mapTimes(entry: ProductType, fields: Fields, change: (time: number) => number): Fields {
  const inList = (dates: unknown): unknown =>
    Array.isArray(dates) ? dates.map((time) => (typeof time === "number" ? change(time) : time)) : dates;
  const changed = { ...fields };
  for (const [name, value] of Object.entries(fields)) {
    const info = Object.hasOwn(entry.schema.entries, name) ? fieldOf(entry.schema.entries[name]).info : undefined;
    if (info?.unit !== "years") continue;
    changed[name] = typeof value === "number" && !info.kinds.includes("list") ? change(value) : inList(value);
  }
  return entry.mapNestedDates?.(changed, inList) ?? changed;
}

/** What a product came to on its maturity, at `time`. Its own times are measured from then. */
function amountFixed(product: Fields, history: History, time: number): number {
  const spots = Array.from({ length: Math.max(history.assets, 1) }, (_, asset) => history.fixing(time, asset));
  const spec = agedProduct(product, {
    assets: history.assets,
    valuationTime: history.valuationTime - time,
    fixing: (since, asset) => history.fixing(time + since, asset),
    fixingsSince: (start, asset) => history.fixingsSince(time + start, asset, time),
  });
  const fixed =
    spec && parseProduct(spec, { spots, deterministic: true, discount: () => 1 } as unknown as Model).product;
  if (!fixed || !("payoff" in fixed)) return 0;
  return (
    fixed.settled ??
    withKernel((kernel) => {
      const states = spots.map((spot) => kernel.filled(LANES, spot));
      const paths = new Paths(kernel, {
        count: 1,
        steps: 0,
        spots,
        scale: "level",
        states,
        variances: () => NO_ADDRESS,
        deflators: [1],
      });
      return kernel.read(fixed.payoff([]).value(paths, NO_ADDRESS));
    })
  );
}

/**
 * A product from `productInYears` without its past times, whose fixings are worked into its terms; or nothing, if it has
 * expired. A date that is today is not past: it sees the spot.
 */
export function agedProduct(inYears: Fields, history: History): ProductSpec | undefined {
  const { type, entry, fields } = lookUpType<ProductType>(PRODUCTS, inYears, "product");
  let earliest = 0;
  mapTimes(entry, fields, (time) => (earliest = Math.min(earliest, time)));
  if (!(earliest < 0)) return inYears as ProductSpec;

  // No field takes a negative time, so the terms are checked as they stood on their first date.
  const defaults = parseOptions(
    entry.schema,
    mapTimes(entry, fields, (time) => time - earliest),
    "product",
  );
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  const spec: Fields = { ...defaults, ...Object.fromEntries(given) };
  const last = entry.lastDate?.(spec) ?? (spec.maturity as number);
  const paid = last + paymentLagOf(spec);
  if (paid < 0) return undefined;
  if (last < 0) {
    const amount = amountFixed(
      { type, ...mapTimes(entry, fields, (time) => time - last), paymentLag: undefined },
      history,
      last,
    );
    return { type: "script", maturity: paid, events: [{ on: 1, script: `pay ${amount}` }] };
  }
  if (!entry.age) throw invalid("product", inYears, `free of past dates, which a "${type}" does not take`);
  const aged = entry.age(spec, history);
  return aged && ({ type, ...aged } as ProductSpec);
}
