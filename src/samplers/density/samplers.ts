import type { Restorer } from "../core/sampler.js";
import { discrete } from "./discrete.js";
import { empirical } from "./empirical.js";
import { mixture } from "./mixture.js";
import { restoringField } from "./nested.js";
import { perfectSlice } from "./perfect-slice.js";
import { pinv } from "./pinv.js";
import { ratioOfUniforms } from "./ratio-of-uniforms.js";
import { rejection } from "./rejection.js";
import { tabulated } from "./tabulated.js";
import { restoreTdr } from "./tdr.js";
import { varyingInversion } from "./varying-inversion.js";

/** The general methods, by the `type` of their specs. */
export const DENSITY_SAMPLERS: Record<string, Restorer> = {
  perfectSlice,
  pinv,
  varyingInversion: /* @__PURE__ */ restoringField("base", varyingInversion),
  ratioOfUniforms,
  rejection: /* @__PURE__ */ restoringField("proposal", rejection),
  mixture: /* @__PURE__ */ restoringField("components", mixture),
  discrete,
  empirical,
  tabulated,
  tdr: restoreTdr,
};
