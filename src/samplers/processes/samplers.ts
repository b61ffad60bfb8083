import type { Restorer } from "../core/sampler.js";
import { restoringField } from "../density/nested.js";
import { arma } from "./arma.js";
import { garch } from "./garch.js";
import { markovChain } from "./markov-chain.js";
import { poissonProcess } from "./poisson-process.js";

/** The processes, whose draws are whole paths, by the `type` of their specs. */
export const PROCESS_SAMPLERS: Record<string, Restorer> = {
  arma: /* @__PURE__ */ restoringField("innovations", arma),
  garch: /* @__PURE__ */ restoringField("innovations", garch),
  markovChain,
  poissonProcess,
};
