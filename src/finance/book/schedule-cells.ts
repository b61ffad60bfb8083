// A schedule as a book writes it: a JSON cell, or a column for each part, such as `fixings.start`.
import type { Field } from "../../validation/fields.js";
import { fromText, opensJson } from "../../validation/from-text.js";
import { fieldOf } from "../../validation/parse.js";
import { isoDate } from "../market/dates.js";
import { scheduleSchema } from "../market/schedule.js";
import { dayIn, type Destination, listedDates, readValue, valuationDay } from "./values.js";

const DATED_PARTS = ["start", "end", "holidays"];

/** Whether a product's field is a list of times, which a schedule may stand for. */
export function isScheduleField({ info: { unit, kinds } }: Field<unknown>): boolean {
  return unit === "years" && kinds.includes("list");
}

function asIsoDates(value: unknown, target: Destination): unknown {
  if (Array.isArray(value)) return value.map((item) => asIsoDates(item, target));
  const day = typeof value === "string" ? dayIn(value.trim(), target) : undefined;
  return day === undefined ? value : isoDate(day);
}

function readPart(name: string, written: unknown, target: Destination): unknown {
  if (!Object.hasOwn(scheduleSchema.entries, name)) return written;
  const { info } = fieldOf(scheduleSchema.entries[name as "start"]);
  const isTypedList = typeof written === "string" && info.kinds.includes("list") && !opensJson(written);
  if (!DATED_PARTS.includes(name)) {
    if (isTypedList) return written.split(/[\s,;|]+/).map((item) => fromText(item, info));
    return readValue(
      name === "frequency" && typeof written === "string" ? written.toLowerCase() : written,
      info,
      target,
    );
  }
  return asIsoDates(isTypedList ? (listedDates(written, target) ?? written) : readValue(written, info, target), target);
}

/** A schedule with its dates as YYYY-MM-DD, and its names as the API spells them. Pricing checks the rest. */
export function readSchedule(parts: Record<string, unknown>, target: Destination): Record<string, unknown> {
  if (target.dates !== "any") valuationDay(parts, target);
  const read = Object.entries(parts).map(([name, written]) => [
    name,
    readPart(name, written, { ...target, path: `${target.path}.${name}`, unit: undefined }),
  ]);
  return Object.fromEntries(read);
}
