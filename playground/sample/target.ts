import {
  distribution,
  pinv,
  type PinvOptions,
  type Sampler,
  type SamplerSpec,
  type Tdr,
  tdr,
  type TdrOptions,
  type Warning,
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
  warnings: readonly Warning[];
}

function tdrTarget(options: TdrOptions): Target {
  const sampler = tdr(options);
  // Rejection never needs the density's area, so inversion finds it.
  const { pdf, logPdf, domain, mode, breakpoints } = options;
  const exact = pinv({ pdf, logPdf, domain, mode, breakpoints });
  const { area, logArea } = exact.info;
  const { logHatArea, intervals } = sampler.info;
  return {
    sampler,
    tdr: sampler,
    warnings: sampler.info.warnings,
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
    warnings: sampler.info.warnings,
    figures: { "Largest u-error": brief(uError, 2), Polynomials: String(intervals) },
  };
}

export function targetOf(spec: SamplerSpec): Target {
  const { type, pdf, logPdf: isLog, ...rest } = spec as SamplerSpec & Record<string, unknown>;
  const options = { ...rest, [isLog ? "logPdf" : "pdf"]: pdf };
  if (type === "tdr") return tdrTarget(options);
  if (type === "pinv") return pinvTarget(options);
  const named: Sampler & Pick<Target, "cdf"> = distribution(spec);
  return { sampler: named, cdf: named.cdf?.bind(named), figures: {}, warnings: [] };
}
