import type { Restorer } from "../sampling/sampler.js";
import { normal } from "./normal.js";

/** The univariate laws, by the `type` of their specs. */
export const LAWS: Record<string, Restorer> = { normal };
