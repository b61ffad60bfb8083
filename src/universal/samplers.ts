import type { Restorer } from "../sampling/sampler.js";
import { pinv } from "./pinv.js";

/** The general methods, by the `type` of their specs. */
export const UNIVERSAL_SAMPLERS: Record<string, Restorer> = {
  pinv,
};
