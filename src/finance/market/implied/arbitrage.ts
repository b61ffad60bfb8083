// Static arbitrage among quotes: call spreads, butterflies and calendar spreads (Carr and Madan 2005). With cash
// dividends, a later strike is lower by the dividends in between (Bühler 2010).
import { countUpTo } from "../../../numerics/sorted.js";
import type { Quote, Slice } from "./quotes.js";

/** A violation that this change of volatility would explain is rounding. */
const ROUNDING = 1e-4;

/** A portfolio of calls that costs less than nothing and never loses. */
export interface Arbitrage {
  kind: "call spread" | "put spread" | "butterfly" | "calendar spread";
  legs: { slice: Slice; quote: Quote }[];
}

/** A call's price. The call of strike 0 is the forward, and has no quote. */
interface Node {
  strike: number;
  call: number;
  leg?: Arbitrage["legs"][number];
}

function nodesOf(slice: Slice): Node[] {
  const quoted = slice.quotes.map((quote) => ({
    strike: quote.strike,
    call: quote.price + (quote.isPut ? slice.forward - quote.strike : 0),
    leg: { slice, quote },
  }));
  return [{ strike: 0, call: slice.forward }, ...quoted];
}

/** The arbitrage, if `sold` is worth more than the chord from `low` to `high` at `strike`, or than `low` alone. */
function above(kind: Arbitrage["kind"], sold: Node, strike: number, low: Node, high?: Node): Arbitrage[] {
  const share = high ? (strike - low.strike) / (high.strike - low.strike) : 0;
  const bound = low.call + share * ((high ?? low).call - low.call);
  if (sold.call - bound <= ROUNDING * sold.leg!.quote.vega) return [];
  return [{ kind, legs: [low, sold, high].flatMap((node) => node?.leg ?? []) }];
}

/** Every violation between neighbouring strikes, and the first between each quote and a later expiry. */
export function staticArbitrages(slices: readonly Slice[]): Arbitrage[] {
  const lines = slices.map(nodesOf);
  const strikes = lines.map((nodes) => nodes.map(({ strike }) => strike));
  return lines.flatMap((nodes, i) =>
    nodes.slice(1).flatMap((node, j) => {
      const [low, high] = [nodes[j], nodes.at(j + 2)];
      const found = above("call spread", node, node.strike, low);
      if (high) found.push(...above(j === 0 ? "put spread" : "butterfly", node, node.strike, low, high));
      for (let later = i + 1; later < slices.length; later++) {
        const strike = node.strike - (slices[i].forward - slices[later].forward);
        const next = countUpTo(strikes[later], strike);
        const spread =
          next > 0 ? above("calendar spread", node, strike, lines[later][next - 1], lines[later][next]) : [];
        if (spread.length > 0) return [...found, ...spread];
      }
      return found;
    }),
  );
}
