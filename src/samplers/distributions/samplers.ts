import { isRecord } from "../../validation/fields.js";
import type { Restorer } from "../core/sampler.js";
import { orderStatistics } from "./order-statistics.js";
import { DISTRIBUTIONS } from "./table.js";
import { truncated } from "./truncated.js";

/** The restorer of a sampler that is made from the distribution in its field `of`. */
function fromDistribution(create: (options: never) => ReturnType<Restorer>): Restorer {
  return (fields: { of?: unknown }, restore) =>
    create({ ...fields, of: isRecord(fields.of) ? restore(fields.of) : fields.of } as never);
}

/** The distributions and what is made from them, by the `type` of their specs. */
export const DISTRIBUTION_SAMPLERS: Record<string, Restorer> = {
  ...Object.fromEntries(Object.entries(DISTRIBUTIONS).map(([type, { create }]) => [type, create])),
  truncated: fromDistribution(truncated),
  orderStatistics: fromDistribution(orderStatistics),
};
