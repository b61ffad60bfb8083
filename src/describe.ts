import type * as v from "valibot";
import { MODELS } from "./finance/models/models.js";
import { pricingFields } from "./finance/pricing/options.js";
import { PRODUCTS } from "./finance/products/products.js";
import { generatorField } from "./random/generator-table.js";
import { codeFields } from "./samplers/codegen/generate-code.js";
import { DISTRIBUTIONS } from "./samplers/distributions/table.js";
import type { FieldInfo, FieldKind } from "./validation/fields.js";
import { fieldOf, type OptionsSchema } from "./validation/parse.js";

export interface FieldDescription {
  name: string;
  /** The forms that its value may take. */
  kinds: FieldKind[];
  /** What is accepted, worded to follow "must be". */
  expected: string;
  /** The names that it accepts, where it takes names. */
  choices?: string[];
  /** What its numbers stand for, where they may be typed another way: a time as a tenor, a rate as a percentage. */
  unit?: FieldInfo["unit"];
  required: boolean;
  default?: unknown;
}

export interface TypeDescription {
  fields: FieldDescription[];
  /** Fields that are valid together. */
  example: Record<string, unknown>;
}

/** Laws, models and products are listed by their `type`. */
export interface Description {
  laws: Record<string, TypeDescription>;
  models: Record<string, TypeDescription>;
  products: Record<string, TypeDescription>;
  generators: string[];
  /** What `generateCode` can write. */
  languages: string[];
  /** The options that `price` and `priceBook` share. */
  pricingOptions: FieldDescription[];
}

function describeFields(entries: v.ObjectEntries): FieldDescription[] {
  return Object.entries(entries).map(([name, entry]) => {
    const { kinds, expected, choices, unit } = fieldOf(entry).info;
    const fallback = "default" in entry ? entry.default : undefined;
    const required = !("wrapped" in entry);
    return { name, kinds, expected, choices, unit, required, default: fallback } as FieldDescription;
  });
}

function describeTypes(
  table: Record<string, { schema: OptionsSchema; example: object }>,
): Record<string, TypeDescription> {
  return Object.fromEntries(
    Object.entries(table).map(([type, { schema, example }]) => [
      type,
      { fields: describeFields(schema.entries), example: { ...example } },
    ]),
  );
}

/** What the library offers, as plain data from the definitions that check its arguments. Build a form from it. */
export function describe(): Description {
  const description: Description = {
    laws: describeTypes(DISTRIBUTIONS),
    models: describeTypes(MODELS),
    products: describeTypes(PRODUCTS),
    generators: generatorField.info.choices as string[],
    languages: codeFields.language.info.choices as string[],
    pricingOptions: describeFields(pricingFields),
  };
  // The caller's copy shares nothing with the definitions.
  return JSON.parse(JSON.stringify(description));
}
