// A broker's way to write a position: a side, a count of contracts, and the units in each.
import { show, WasmonteError } from "../../errors.js";
import { bareName } from "../../validation/from-text.js";

const BUY = /^(b|buy|bot|bought|l|long|bt[oc]|buy(to)?(open|close|cover))$/;
const SELL = /^(s|sell|sld|sold|short|write|written|st[oc]|sell(to)?(open|close|short))$/;

/** 1 for a word that buys, such as `Long` or `BUY_TO_OPEN`, and -1 for one that sells. */
export function sideOf(written: unknown): 1 | -1 | undefined {
  const word = typeof written === "string" ? bareName(written) : "";
  return BUY.test(word) ? 1 : SELL.test(word) ? -1 : undefined;
}

/** The units held. Some systems also give a sale a negative count, so the two signs are not multiplied. */
export function signedQuantity(count: number, sides: readonly unknown[], multiplier: number): number {
  if (sides.length === 0) return count * multiplier;
  const signs = sides.map(sideOf);
  const side = sides.map((each) => show(each)).join(" and ");
  if (signs.some((sign) => sign === undefined || sign !== signs[0])) {
    const message = `The side is ${side}, which is not clearly a buy or a sell. Write buy or sell, or long or short.`;
    throw new WasmonteError("invalid-book", message, { field: "side" });
  }
  if (signs[0] === 1 && count < 0) {
    const message = `The side is ${side}, but the quantity is ${count}. Make them agree.`;
    throw new WasmonteError("invalid-book", message, { field: "quantity" });
  }
  return signs[0]! * Math.abs(count) * multiplier;
}
