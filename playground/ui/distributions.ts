import { describe } from "wasmonte";
import { label } from "./format.js";
import type { InputType } from "./input.js";

const TITLES: Record<string, string> = {
  argus: "ARGUS",
  betaBinomial: "Beta-binomial",
  chiSquared: "Chi-squared",
  fisherF: "F (Fisher)",
  generalizedInverseGaussian: "Generalized inverse Gaussian",
  integer: "Integer (uniform)",
  inverseGaussian: "Inverse Gaussian",
  johnsonSB: "Johnson SB",
  johnsonSU: "Johnson SU",
  logNormal: "Lognormal",
  noncentralChiSquared: "Noncentral chi-squared",
  pert: "PERT",
  studentT: "Student's t",
  vonMises: "Von Mises",
};

const LABELS: Record<string, string> = {
  df: "Degrees of freedom",
  df1: "Degrees of freedom 1",
  df2: "Degrees of freedom 2",
  max: "Maximum",
  meanLog: "Mean of the log",
  method: "Sampling method",
  min: "Minimum",
  n: "Trials (n)",
  p: "Probability (p)",
  sd: "Standard deviation",
  sdLog: "Std. dev. of the log",
};

/** The named distributions, for a form. `withMethod` offers the choice of how each is drawn. */
export function distributionTypes(withMethod: boolean): Record<string, InputType> {
  const types = Object.entries(describe().laws).map(([type, { fields, example }]) => {
    const offered = fields.filter(({ name }) => withMethod || name !== "method");
    const inputs = offered.map((field) => ({ ...field, label: LABELS[field.name], rare: field.name === "method" }));
    return [type, { label: TITLES[type] ?? label(type), fields: inputs, example }];
  });
  return Object.fromEntries(types);
}
