// Scripted products that a book defines once, under a name. A row gives the name as its product, and its own terms.
import type * as v from "valibot";
import { invalid, show, WasmonteError } from "../../errors.js";
import { field, isRecord } from "../../validation/fields.js";
import { bareName } from "../../validation/from-text.js";
import { alternatives } from "../../validation/suggest.js";
import type { Time } from "../market/clock.js";
import type { Schedule } from "../market/schedule.js";
import { PRODUCTS } from "../products/products.js";
import { scheduleField } from "../products/terms.js";

/** The columns of dates that an event may name as its `on`. */
const DATE_COLUMNS = ["fixings", "monitoring", "exercises", "payments"] as const;

/** A `script` product whose maturity, dates and constants each row may give or replace. */
export interface ScriptDefinition {
  /** `on` may name the column that has the dates. `script` may be a list of lines. */
  events: readonly { on: number | readonly Time[] | Schedule | string; script: string | readonly string[] }[];
  /** Defaults. Each row must give those that are null. */
  constants?: Readonly<Record<string, number | null>>;
  state?: Readonly<Record<string, number>>;
  maturity?: Time;
}

export const scriptsField = field<Readonly<Record<string, ScriptDefinition>>>(
  { kinds: ["object"], expected: "an object of scripted products by name" },
  isRecord,
);

type Fields = Record<string, unknown>;

/** One definition, ready for its rows. */
export class NamedScript {
  readonly constants: string[];
  /** What a row may give: the product's fields, and the columns of dates that the events name. */
  readonly entries: v.ObjectEntries;
  private readonly events: Fields[];

  constructor(
    readonly name: string,
    private readonly definition: ScriptDefinition,
  ) {
    const path = `scripts.${name}`;
    if (Object.keys(PRODUCTS).some((type) => bareName(type) === bareName(name))) {
      throw new WasmonteError("invalid-book", `${path} has the name of a built-in product. Rename it.`, {
        field: path,
      });
    }
    const { events, constants = {} } = isRecord(definition) ? definition : ({} as ScriptDefinition);
    if (!Array.isArray(events) || !events.every(isRecord))
      throw invalid(`${path}.events`, events, "a list of { on, script }", "invalid-book");
    if (!isRecord(constants))
      throw invalid(`${path}.constants`, constants, "an object of numbers by name", "invalid-book");
    this.constants = Object.keys(constants);
    this.events = events.map((event) =>
      Array.isArray(event.script) ? { ...event, script: event.script.join("\n") } : event,
    );
    this.entries = { ...PRODUCTS.script.schema.entries };
    for (const [i, { on }] of this.events.entries()) {
      if (typeof on !== "string") continue;
      const expected = `a count, a list, a schedule, or the column ${alternatives(DATE_COLUMNS)}`;
      if (!DATE_COLUMNS.includes(on as "fixings"))
        throw invalid(`${path}.events[${i}].on`, on, expected, "invalid-book");
      this.entries[on] = scheduleField();
    }
  }

  /** The constant that a column of this name gives, if any. */
  constantNamed(column: string): string | undefined {
    return this.constants.includes(column)
      ? column
      : this.constants.find((name) => bareName(name) === bareName(column));
  }

  /** The product of a row that gives these fields. */
  productOf(row: Fields): Fields {
    const { definition } = this;
    const merged = (name: "constants" | "state"): Fields => ({ ...definition[name], ...(row[name] as Fields) });
    const product: Fields = {
      ...definition,
      ...row,
      type: "script",
      constants: merged("constants"),
      state: merged("state"),
    };
    for (const [name, value] of Object.entries(product.constants as Fields)) {
      if (value === null) throw this.missing(`product.constants.${name}`, name);
    }
    product.events = this.events.map((event) => {
      if (typeof event.on !== "string") return event;
      if (product[event.on] === undefined) throw this.missing(`product.${event.on}`, event.on);
      return { ...event, on: product[event.on] };
    });
    for (const column of DATE_COLUMNS) delete product[column];
    return product;
  }

  private missing(field: string, column: string): WasmonteError {
    return new WasmonteError(
      "invalid-book",
      `The script ${show(this.name)} needs ${column}. Give it in a column of that name.`,
      { field },
    );
  }
}

/** Checks the definitions. */
export function namedScripts(definitions: Readonly<Record<string, ScriptDefinition>> = {}): NamedScript[] {
  return Object.entries(definitions).map(([name, definition]) => new NamedScript(name, definition));
}
