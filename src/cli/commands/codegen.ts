import { codeFields, type CodeOptions, generateCode } from "../../samplers/codegen/generate-code.js";
import { tdr, tdrFields } from "../../samplers/density/tdr.js";
import { defineCommand } from "../command.js";
import { DENSITY_WORDING } from "../density-flags.js";
import { outFlag, withOutput } from "../output.js";
import { flagsOf, given, without } from "../schema-flags.js";

// Generated code holds a fixed table, so it cannot adapt.
const hatFlags = flagsOf(without(tdrFields, "adaptive"), {
  ...DENSITY_WORDING,
  c: "The transformation: -0.5, or 0 for the logarithm.",
  rho: "Hat over squeeze. A larger one gives shorter tables and slower draws. Default: 1.01.",
  points: "The hat's construction points, or how many to spread evenly.",
});

const codeFlags = flagsOf(codeFields, {
  language: { help: "The language to write.", required: true },
  name: "What the names in the code start with.",
  main: "Add an entry point that runs the self-check.",
});

export const command = defineCommand({
  summary: "Write a self-contained sampler for a density, in C, Java, Fortran, Python or JavaScript.",
  flags: { ...hatFlags, ...codeFlags, out: outFlag },
  examples: [
    'wasmonte codegen --pdf "exp(-2*sqrt(3+x^2)+x)" --language c --out hyperbolic.c',
    'wasmonte codegen --pdf "x^(a-1)*exp(-x)" --parameters a=2.5 --domain 0,inf --language python --main',
  ],

  async run(flags) {
    const code = generateCode(tdr(given(flags, hatFlags)), given(flags, codeFlags) as CodeOptions);
    await withOutput(flags.out, (write) => write(code));
  },
});
