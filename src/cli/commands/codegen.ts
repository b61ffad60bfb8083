import { codeFields, generateCode } from "../../samplers/codegen/generate-code.js";
import { tdr, tdrFields } from "../../samplers/density/tdr.js";
import { defineCommand } from "../command.js";
import { densityFlags, densityOptions } from "../density-flags.js";
import { outFlag, withOutput } from "../output.js";

export const command = defineCommand({
  summary: "Write a self-contained sampler for a density, in C, Java, Fortran, Python or JavaScript.",
  flags: {
    ...densityFlags,
    language: { field: codeFields.language, help: "The language to write.", required: true },
    name: {
      field: codeFields.name.wrapped,
      help: "What the names in the code start with.",
      default: codeFields.name.default,
    },
    main: { field: codeFields.main.wrapped, help: "Add an entry point that runs the self-check." },
    c: {
      field: tdrFields.c.wrapped,
      help: "The transformation: -0.5, or 0 for the logarithm.",
      default: tdrFields.c.default,
    },
    rho: {
      field: tdrFields.rho.wrapped,
      help: "Hat over squeeze. A larger one gives shorter tables and slower draws. Default: 1.01.",
    },
    out: outFlag,
  },
  examples: [
    'wasmonte codegen --pdf "exp(-2*sqrt(3+x^2)+x)" --language c --out hyperbolic.c',
    'wasmonte codegen --pdf "x^(a-1)*exp(-x)" --parameters a=2.5 --domain 0,inf --language python --main',
  ],

  async run(flags) {
    const { language, name, main, c, rho } = flags;
    const code = generateCode(tdr({ ...densityOptions(flags), c, rho }), { language, name, main });
    await withOutput(flags.out, (write) => write(code));
  },
});
