import {
  distribution,
  pinv,
  type PinvOptions,
  type Sampler,
  type SamplerSpec,
  type Tdr,
  tdr,
  type TdrOptions,
} from "wasmonte";
import { brief } from "../ui/format.js";

/** A sampler, and what there is to show beside its draws. */
export interface Target {
  sampler: Sampler;
  /** The same sampler, if it is one that code can be generated for. */
  tdr?: Tdr;
  cdf?: (x: number) => number;
  /** TDR's two functions, on the scale of the normalised density. */
  bounds?: Record<"hat" | "squeeze", (x: number) => number>;
  figures: Record<string, string>;
}

function tdrTarget(options: TdrOptions): Target {
  const sampler = tdr(options);
  // Rejection never needs the density's area, so inversion finds it.
  const exact = pinv({ pdf: options.pdf, domain: options.domain });
  const { area, logArea } = exact.info;
  const { logHatArea, intervals } = sampler.info;
  return {
    sampler,
    tdr: sampler,
    cdf: (x) => exact.cdf(x),
    bounds: { hat: (x) => sampler.hat(x) / area, squeeze: (x) => sampler.squeeze(x) / area },
    figures: {
      "Acceptance rate": `${(100 * Math.exp(logArea - logHatArea)).toFixed(1)}%`,
      "Hat intervals": String(intervals),
    },
  };
}

function pinvTarget(options: PinvOptions): Target {
  const sampler = pinv(options);
  const { uError, intervals } = sampler.info;
  return {
    sampler,
    cdf: (x) => sampler.cdf(x),
    figures: { "Largest u-error": brief(uError, 2), Polynomials: String(intervals) },
  };
}

export function targetOf(spec: SamplerSpec): Target {
  const { type, ...options } = spec;
  if (type === "tdr") return tdrTarget(options);
  if (type === "pinv") return pinvTarget(options);
  const law: Sampler & Pick<Target, "cdf"> = distribution(spec);
  return { sampler: law, cdf: law.cdf?.bind(law), figures: {} };
}
