// Types that make a field of a result certain when its option was given.
import type { OutputSummary } from "../../statistics/summary.js";

/** `Fields` if the option was given. */
export type IfAsked<Option, Fields> = [Option] extends [object | string | true] ? Fields : unknown;

type Has<Name extends keyof OutputSummary> = Required<Pick<OutputSummary, Name>>;

/** An output's estimate, with the fields that these options ask for. */
export type SummaryFor<Quantiles, Histogram, KeepValues> = OutputSummary &
  IfAsked<Quantiles, Has<"quantiles">> &
  IfAsked<Histogram, Has<"histogram">> &
  IfAsked<KeepValues, Has<"values">>;
