// The expression product with its past fixings written into its payoff as numbers.
import { WasmonteError } from "../../errors.js";
import { sum } from "../../numerics/basic.js";
import type { History } from "../market/history.js";
import { splitAtToday } from "./terms.js";

/** A whole name that is a quantity, perhaps a fixing's number, and perhaps an asset's. */
const VARIABLE = /(?<![\w.])(S|sum|average|high|low|carry)(0|[1-9]\d*)?(?:_([1-9]\d*))?(?![\w(])/g;

interface DatedExpression {
  payoff: string;
  maturity: number;
  fixings: number | readonly number[];
  start?: number;
  constants?: Readonly<Record<string, number>>;
}

/** `ProductType.age`. The fixings still to come are numbered from 1 again. */
export function agedExpression({ start, ...spec }: DatedExpression, history: History): DatedExpression {
  const { past, future } = splitAtToday(spec.fixings, "fixings");
  const count = past.length + (typeof future === "number" ? future : future.length);

  function firstValue(asset: number): number {
    if (start !== undefined && start < 0) return history.fixing(start, asset);
    // A trade that was new on the valuation date began at the spot.
    if (history.valuationTime < 0 && !(past[0] < history.valuationTime))
      return history.fixing(history.valuationTime, asset);
    const message =
      "product.payoff uses S0, the value when the trade began, which is past. Give that date as product.start.";
    throw new WasmonteError("invalid-argument", message, { field: "product.start" });
  }

  function rewrite(name: string, quantity: string, digits?: string, assetDigits?: string): string {
    const [last, asset] = [Number(digits ?? count), Number(assetDigits ?? 1) - 1];
    // A name that is no variable stays as it is, for the parser to explain.
    const assetIsClear = assetDigits ? asset < history.assets : history.assets <= 1 || quantity === "carry";
    if (Object.hasOwn(spec.constants ?? {}, name) || last > count || !assetIsClear) return name;
    if (last === 0) return quantity === "S" ? `(${firstValue(asset)})` : name;
    if (past.length === 0 || (digits === undefined && (quantity === "S" || quantity === "carry"))) return name;

    const toCome = last - past.length;
    const rest = (of: string): string => `${of}${toCome}${assetDigits ? `_${assetDigits}` : ""}`;
    if (quantity === "S") return toCome > 0 ? rest("S") : `(${history.fixing(past[last - 1], asset)})`;
    // What was paid on a past date is no longer part of the trade.
    if (quantity === "carry") return toCome > 0 ? rest("carry") : "0";
    const values = past.slice(0, last).map((time) => history.fixing(time, asset));
    if (quantity === "high" || quantity === "low") {
      const pick = quantity === "high" ? "max" : "min";
      return toCome > 0 ? `${pick}(${Math[pick](...values)}, ${rest(quantity)})` : `(${Math[pick](...values)})`;
    }
    const total = toCome > 0 ? `(${sum(values)} + ${rest("sum")})` : `(${sum(values)})`;
    return quantity === "sum" ? total : `(${total} / ${last})`;
  }

  return { ...spec, payoff: spec.payoff.replace(VARIABLE, rewrite), fixings: count > past.length ? future : 1 };
}
