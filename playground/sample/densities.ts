// The two ways to sample a typed density.
import type { Input, InputType } from "../ui/input.js";
import type { Explanation } from "../ui/page.js";
import { readInterval } from "../ui/readers.js";

const SHARED: Input[] = [
  { name: "pdf", label: "Density in x, up to a constant", kinds: ["text"], required: true },
  { name: "domain", kinds: ["list"], placeholder: "-inf, inf", read: readInterval },
  {
    name: "logPdf",
    label: "Log density",
    kinds: ["boolean"],
    default: false,
    captions: { true: "yes: the formula is the density's logarithm" },
    wide: true,
    rare: true,
  },
  { name: "mode", kinds: ["number"], placeholder: "searched for", rare: true },
  { name: "breakpoints", kinds: ["list"], placeholder: "poles and jumps", rare: true },
];

export const DENSITIES: Record<string, InputType> = {
  tdr: {
    label: "Your density, by rejection (TDR)",
    fields: [...SHARED, { name: "rho", label: "Hat ÷ squeeze, at most", kinds: ["number"], default: 1.01 }],
    example: { pdf: "exp(-2*sqrt(3+x^2)+x)", rho: 1.3 },
  },
  pinv: {
    label: "Your density, by inversion (PINV)",
    fields: [...SHARED, { name: "uError", label: "Largest u-error", kinds: ["number"], default: 1e-10 }],
    example: { pdf: "exp(-x^2/8) * (1.2 + sin(3*x))" },
  },
};

/** Puts an error of the density at its formula, and turns the advice "use pinv" into a button. */
export function explainDensity(message: string, path: string | undefined): Explanation {
  const explanation = { path: path === undefined || path === "logPdf" ? "from.pdf" : path };
  if (!/use pinv/i.test(message)) return explanation;
  return {
    ...explanation,
    message: message
      .replace(/is not T-concave for c = \S+/, "is not T-concave, as rejection needs,")
      .replace(/(use) pinv/i, "$1 inversion"),
    remedy: { label: "Use inversion (PINV)", texts: { "from.type": "pinv" } },
  };
}
