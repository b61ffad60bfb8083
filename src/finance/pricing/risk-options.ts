// What a job's `sensitivities`, `scenarios` and `groupBy` ask of each of its trades.
import { invalid, show, WasmonteError } from "../../errors.js";
import { isRecord } from "../../validation/fields.js";
import { suggestion } from "../../validation/suggest.js";
import { isUnder } from "../risk/inputs.js";
import type { SensitivityRequest } from "../risk/sensitivity-keys.js";
import type { Contract, MarketContext, TradeResolver } from "./in-market.js";
import type { PricingOptions } from "./options.js";
import type { BookJob } from "./plan-book.js";
import { type ScenarioSet, scenarioSet } from "./scenario-set.js";
import { totalsOf } from "./totals.js";
import type { Terms } from "./valuation.js";

/** The group of the trades that lack the tag. */
const UNGROUPED = "(none)";
/** Expired trades each have a context of their own, and no sensitivities. */
const EXPIRED = {} as MarketContext;

export class RiskRequest {
  /** Whether a book is to have a total even if no trade has a quantity. */
  readonly wantsTotal: boolean;
  /** That of the totals, with a market. */
  readonly currency: string | undefined;
  private readonly prefixes: readonly string[] | undefined;
  private readonly wantsSensitivities: boolean;
  private readonly scenarios: ScenarioSet | undefined;
  private readonly requests = new Map<MarketContext | undefined, SensitivityRequest>();

  /** `groupBy` is a tag or `"underlying"`. `isBook` says whether there will be totals. */
  constructor(
    { sensitivities = false, scenarios = [] }: Pick<PricingOptions, "sensitivities" | "scenarios">,
    resolver: TradeResolver | undefined,
    isBook: boolean,
    private readonly groupBy?: string,
  ) {
    this.prefixes = typeof sensitivities === "boolean" ? undefined : sensitivities;
    this.wantsSensitivities = sensitivities !== false;
    this.scenarios = scenarios.length > 0 ? scenarioSet(scenarios, resolver?.market, isBook) : undefined;
    this.wantsTotal = isBook && (this.wantsSensitivities || this.scenarios !== undefined || groupBy !== undefined);
    this.currency = resolver?.market.currency;
    const elapsedDays = resolver?.market.given.elapsedDays;
    if (this.wantsSensitivities && elapsedDays) {
      throw invalid("market.elapsedDays", elapsedDays, "0 for sensitivities, which are by the market as it was quoted");
    }
  }

  /** Adds it to a trade's terms. With a market, a scenario resolves the `contract` again. */
  addTo(terms: Terms, context?: MarketContext, contract?: Omit<Contract, "controlVariate">): Terms {
    if (context && terms.greeks) terms.inMarket = true;
    if (this.wantsSensitivities) {
      const key = context?.expired ? EXPIRED : context;
      if (!this.requests.has(key))
        this.requests.set(key, { prefixes: this.prefixes, sources: context?.sources, derived: context?.derived });
      terms.sensitivities = this.requests.get(key);
    }
    if (this.scenarios) terms.scenarios = this.scenarios;
    if (this.scenarios && contract) {
      const { model, underlying, product, currency } = contract;
      terms.contract = { model, underlying, product, currency };
    }
    return terms;
  }

  /** The group of a trade, which may be faulty. There is none if its labels cannot be read, or if they are `partial`. */
  groupOf(trade: unknown, partial = false): string | undefined {
    const { groupBy } = this;
    if (groupBy === undefined || !isRecord(trade)) return undefined;
    const { tags = {}, underlying } = trade;
    if (!isRecord(tags)) return undefined;
    const label = groupBy === "underlying" ? underlying : Object.hasOwn(tags, groupBy) ? tags[groupBy] : undefined;
    if (label === undefined) return partial ? undefined : UNGROUPED;
    return typeof label === "string" ? label : Array.isArray(label) ? label.join(", ") : undefined;
  }

  /** Refuses a prefix or a tag that no trade has, which is likely to be misspelt. */
  requireMatches(job: BookJob): void {
    const rows = job.rows.filter(({ terms, context }) => terms && !context?.expired);
    // A trade that was refused may be the one that has it.
    if (rows.length === 0 || job.rows.some(({ error }) => error)) return;
    if (this.groupBy !== undefined && rows.every(({ group }) => group === UNGROUPED)) {
      const tags = [...new Set(rows.flatMap(({ tags = {} }) => Object.keys(tags)))];
      const message = `groupBy is ${show(this.groupBy)}, which no trade has.${suggestion(this.groupBy, tags) || ' Name one of their tags, or "underlying" with a market.'}`;
      throw new WasmonteError("invalid-argument", message, { field: "groupBy" });
    }
    if (!this.prefixes) return;
    const ofTotals = totalsOf(job).names.flatMap((name) => (name.of === "sensitivity" ? name.key : []));
    const keys = job.totalled ? ofTotals : rows[0].sensitivityKeys!;
    const index = this.prefixes.findIndex((prefix) => !keys.some((key) => isUnder(key, prefix)));
    const example = rows[0].context?.underlyings.length
      ? `"market.underlyings.${rows[0].context.underlyings[0]}"`
      : '"model.spot"';
    if (index >= 0)
      throw invalid(
        `sensitivities[${index}]`,
        this.prefixes[index],
        `the path of an input that some trade depends on, such as ${example}`,
      );
  }
}
