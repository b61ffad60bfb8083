import { isRecord } from "../../validation/fields.js";
import type { Restorer } from "../core/sampler.js";
import { LAWS } from "./laws.js";
import { orderStatistics } from "./order-statistics.js";
import { truncated } from "./truncated.js";

/** The restorer of a sampler that is made from the law in its field `of`. */
function fromLaw(create: (options: never) => ReturnType<Restorer>): Restorer {
  return (fields: { of?: unknown }, restore) =>
    create({ ...fields, of: isRecord(fields.of) ? restore(fields.of) : fields.of } as never);
}

/** The laws and what is made from them, by the `type` of their specs. */
export const LAW_SAMPLERS: Record<string, Restorer> = {
  ...Object.fromEntries(Object.entries(LAWS).map(([type, { create }]) => [type, create])),
  truncated: fromLaw(truncated),
  orderStatistics: fromLaw(orderStatistics),
};
