// A scripted product as it was written: its events, parsed, and the dates on which they run.
import * as v from "valibot";
import { invalid, WasmonteError } from "../../../errors.js";
import { compileExpressions, type Expression, parametersField } from "../../../expression/index.js";
import { countUpTo } from "../../../numerics/sorted.js";
import {
  allStatements,
  errorAt,
  namesReadBy,
  parseScript,
  type SourcePlace,
  type Statement,
  type StatementReader,
  template,
} from "../../../script/index.js";
import { listOf, real, shaped, text, withUnit } from "../../../validation/fields.js";
import { onWholeDay } from "../../market/dates.js";
import { MAX_STEPS, MAX_TIME, timeField } from "../../market/fields.js";
import type { Side } from "../product.js";
import { scheduleField, scheduleTimes } from "../terms.js";

const MAX_EVENTS = 200;
/** Times this many years apart, 3 ms, differ by rounding alone. */
const SAME_TIME = 1e-10;

const eventField = shaped<{ on: number | readonly number[]; script: string }>("an event { on, script }", {
  on: scheduleField(),
  script: text(),
});

export const scriptSchema = v.strictObject({
  /** The last date of its events, in years from today. */
  maturity: timeField,
  /** Up to 200. Each `script` runs `on` a count of evenly spaced dates that end at maturity, or at listed times. */
  events: listOf(eventField, MAX_EVENTS),
  /** Named numbers for the events to read. */
  constants: v.optional(parametersField()),
  /** Variables, with their values before the first event. */
  state: v.optional(parametersField()),
  /** When the trade began: `t` counts from then, and so does a count of dates. Default: today. */
  start: v.optional(withUnit("years", real({ min: -MAX_TIME, max: MAX_TIME }))),
});

export type ScriptTerms = v.InferOutput<typeof scriptSchema>;

/** A `pay`, an `exercise` or a `redeem`. The parser leaves a marker in its place, which each use of a contract expands. */
export interface Clause {
  amount: Expression;
  place: SourcePlace;
  /** Whose right it is. A payment has none. */
  side?: Side;
  /** When a later payment is made, given the time of its event. Both are years from today. */
  due?(time: number): number;
}

export interface ContractDate {
  time: number;
  /** The indices of the events that run then, in their order. */
  events: number[];
}

export interface ScriptContract {
  spec: ScriptTerms;
  events: Statement[][];
  clauses: Map<Statement, Clause>;
  dates: ContractDate[];
  /** The times of the dates, rising. */
  times: number[];
  /** The asset that each name stands for. */
  assets: Map<string, number>;
}

/** An event's times, in years from today. Those of a trade that began in the past may be below 0. */
function eventTimes(
  { maturity, start = Math.min(maturity, 0), events }: ScriptTerms,
  event: number,
): readonly number[] {
  const { on } = events[event];
  if (typeof on !== "number") return scheduleTimes(on, maturity, `events[${event}].on`);
  if (start > maturity) throw invalid("product.start", start, `no later than the maturity, ${maturity}`);
  const times = scheduleTimes(on, maturity - start, "");
  return times.map((time, i) => (i === on - 1 ? maturity : start === 0 ? time : onWholeDay(start + time)));
}

/** Counts of 8 and 104 dates reach one time by different roundings, and their events must still run in their order. */
function datesOf(spec: ScriptTerms): ContractDate[] {
  const turns = spec.events.flatMap((_, event) => eventTimes(spec, event).map((time) => ({ time, event })));
  const dates: ContractDate[] = [];
  for (const { time, event } of turns.sort((a, b) => b.time - a.time)) {
    const later = dates.at(-1);
    if (later && later.time - time <= SAME_TIME) later.events.push(event);
    else dates.push({ time: Math.abs(time) <= SAME_TIME ? 0 : time, events: [event] });
  }
  if (dates.length > MAX_STEPS)
    throw invalid("product.events", dates.length, `on at most ${MAX_STEPS} dates`, "limit-exceeded");
  for (const { events } of dates) events.sort((a, b) => a - b);
  return dates.reverse();
}

/** A payment's time must be known beforehand, since the paths need a discount factor there. */
function dueOf(when: Expression, place: SourcePlace, { constants, maturity, start = 0 }: ScriptTerms): Clause["due"] {
  const known = { ...constants, maturity: maturity - start };
  const stranger = namesReadBy({ kind: "assign", name: "", value: when }).find(
    (name) => name !== "t" && !Object.hasOwn(known, name),
  );
  if (stranger !== undefined) {
    throw errorAt(
      place,
      `the time of a payment cannot depend on "${stranger}"`,
      " Write it with t, maturity and constants.",
    );
  }
  const program = compileExpressions(when, ["t", ...Object.keys(known)]);
  return (time) => {
    const written = program.evaluate(time - start, ...Object.values(known));
    if (written + start >= time - SAME_TIME && written + start <= MAX_TIME) return written + start;
    const problem = `on the date t = ${time - start}, the payment's time is ${written}`;
    throw errorAt(place, problem, ` It must be from t to ${MAX_TIME} years.`);
  };
}

function checkNames({ constants = {}, state = {} }: ScriptTerms, reserved: readonly string[]): void {
  for (const [field, names] of Object.entries({ constants, state })) {
    const taken = Object.keys(names).find(
      (name) => reserved.includes(name) || (field === "state" && Object.hasOwn(constants, name)),
    );
    if (taken === undefined) continue;
    const message = `product.${field}.${taken} has the name of an asset, of t, of maturity or of a constant. Rename it.`;
    throw new WasmonteError("invalid-argument", message, { field: `product.${field}` });
  }
}

/** Parses the events of a contract on so many assets. The compiler checks their names. */
export function contractOf(spec: ScriptTerms, assetCount: number): ScriptContract {
  const assets = new Map(Array.from({ length: assetCount }, (_, asset) => [`S_${asset + 1}`, asset]));
  if (assetCount === 1) assets.set("S", 0);
  const readOnly = ["S", ...assets.keys(), "t", "maturity"];
  checkNames(spec, readOnly);

  const clauses = new Map<Statement, Clause>();
  const clause =
    (side?: Side) =>
    (reader: StatementReader): Statement[] => {
      const [amount, { place }] = [reader.formula(), reader];
      const due = !side && reader.take("at") ? dueOf(reader.formula(), place, spec) : undefined;
      const marker: Statement = { kind: "assign", name: "$amount", value: amount };
      clauses.set(marker, { amount, place, side, due });
      return [marker];
    };
  const refused = ({ place }: StatementReader): never => {
    throw errorAt(place, "a product has no outputs or series", " Write pay and an amount.");
  };
  const statements = {
    pay: clause(),
    exercise: clause("holder"),
    redeem: clause("issuer"),
    stop: () => template("$alive = 0"),
    output: refused,
    record: refused,
  };
  const events = spec.events.map(({ script }, i) =>
    parseScript(script, { field: `product.events[${i}].script`, readOnly, statements }),
  );

  const looped = allStatements(events.flat()).flatMap((statement) =>
    statement.kind === "loop" ? allStatements(statement.body) : [],
  );
  const repeated = looped.map((statement) => clauses.get(statement)).find((each) => each?.side);
  if (repeated) throw errorAt(repeated.place, "a right cannot be offered inside a loop", " Move it after the loop.");
  const dates = datesOf(spec);
  return { spec, events, clauses, dates, times: dates.map(({ time }) => time), assets };
}

/** The clauses of some statements, in the order of the text. */
export function clausesIn({ clauses }: ScriptContract, statements: readonly Statement[]): Clause[] {
  return allStatements(statements).flatMap((statement) => clauses.get(statement) ?? []);
}

/** A time that is one of the contract's dates or the market's but for rounding must not get a time step of its own. */
function onDate({ times }: ScriptContract, time: number): number {
  const nearest = times[countUpTo(times, time + SAME_TIME) - 1];
  return time - nearest <= SAME_TIME ? nearest : onWholeDay(time);
}

/** Each payment or right that a date may reach, with the time at which it pays. */
export function paymentsOn(
  contract: ScriptContract,
  { time, events }: ContractDate,
): { clause: Clause; due: number }[] {
  return clausesIn(
    contract,
    events.flatMap((event) => contract.events[event]),
  ).map((clause) => ({ clause, due: clause.due ? onDate(contract, clause.due(time)) : time }));
}
