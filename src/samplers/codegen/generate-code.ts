import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import { field, flag, oneOf } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { restoreTdr, type Tdr, type TdrOptions, TdrSampler } from "../density/tdr.js";
import { writeC } from "./languages/c.js";
import { writeFortran } from "./languages/fortran.js";
import { writeJava } from "./languages/java.js";
import { writeJavaScript } from "./languages/javascript.js";
import { writePython } from "./languages/python.js";
import { planFor } from "./plan.js";

const LANGUAGES = {
  c: writeC,
  java: writeJava,
  fortran: writeFortran,
  python: writePython,
  javascript: writeJavaScript,
};

export const codeFields = {
  /** The language to write. */
  language: oneOf(Object.keys(LANGUAGES) as (keyof typeof LANGUAGES)[]),
  /** What the names in the code start with, such as `tdr_sample`: up to 40 letters, digits and `_`. Default: `"tdr"`. */
  name: v.optional(
    // Every name gets an ending, so this cannot make a keyword.
    field<string>(
      { kinds: ["text"], expected: 'a letter and then up to 39 letters, digits and "_", in ASCII' },
      (name) => typeof name === "string" && /^[A-Za-z]\w{0,39}$/.test(name),
    ),
    "tdr",
  ),
  /** Adds an entry point that runs the self-check, which makes the file a whole program. Default: false. */
  main: v.optional(flag(), false),
};

const schema = v.strictObject(codeFields);
export type CodeOptions = v.InferInput<typeof schema>;

/**
 * One source file that draws as `sampler` does and needs no library, with a function that checks it against values
 * from the engine. The sampler's density must be an expression.
 */
export function generateCode(sampler: Tdr, options: CodeOptions): string {
  if (!(sampler instanceof TdrSampler)) throw invalid("sampler", sampler, "a sampler from tdr()");
  const { language, name, main } = parseOptions(schema, options, "generateCode");
  if (!sampler.envelope.target.density.tree) {
    const message = `The sampler's density is a function, which cannot be translated. Write it as an expression, such as "exp(-x^2/2)".`;
    throw new WasmonteError("not-serializable", message, { field: "sampler" });
  }
  // A fresh copy has a finished hat, even if the sampler is adaptive.
  const fields: Record<string, unknown> = sampler.toJSON();
  delete fields.type;
  return LANGUAGES[language](planFor(restoreTdr(fields as TdrOptions) as TdrSampler, name, main));
}
