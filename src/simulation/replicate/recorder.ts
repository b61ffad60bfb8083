// Checks what a simulation returns, and keeps it by field for a block of replications.
import type { NamedRows } from "../../engine/outputs/source.js";
import { MAX_ENTRIES } from "../../engine/outputs/state.js";
import { show, WasmonteError } from "../../errors.js";
import { doubleIndex } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../kernel/rows.js";

const MAX_FIELDS = 1000;
const LONE_NAME = "value";

/** One field. A replication that lacks it has NaN as its first entry. */
interface Column {
  name: string;
  /** The length of a series. */
  entries: number | undefined;
  /** A row of `lanes` values for each entry. */
  values: Float64Array;
  /** The replications of this block that had it. */
  count: number;
  /** Its place among the block's fields: by first appearance, with names that are whole numbers last. */
  rank: number;
  isNumbered: boolean;
}

/** What the recorders of a job's scenarios share. */
export interface Recording {
  /** The option that gave the simulation, for errors. */
  field: string;
  /** The most replications in a block. */
  lanes: number;
  /** The numbers in all columns so far. */
  numbers: number;
  /** Whether replications return records, once one has returned. */
  returnsRecords?: boolean;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** JavaScript lists such keys first, wherever they were written. */
function isWholeNumber(name: string): boolean {
  return /^(0|[1-9]\d*)$/.test(name);
}

export class Recorder {
  private readonly columns = new Map<string, Column>();
  /** The column of each field of the last record. The next one nearly always has the same. */
  private readonly recent: Column[] = [];
  private arrivals = 0;
  private lane = 0;
  private index = 0;

  constructor(private readonly recording: Recording) {}

  startBlock(): void {
    this.arrivals = 0;
    for (const column of this.columns.values()) {
      column.values.fill(NaN, 0, this.recording.lanes);
      column.count = 0;
    }
  }

  /** Keeps what replication `index` returned, in one lane. */
  add(output: unknown, lane: number, index: number): void {
    this.lane = lane;
    this.index = index;
    const isRecord = typeof output === "object" && output !== null && !isList(output);
    if (isRecord !== this.recording.returnsRecords || typeof output !== (isRecord ? "object" : "number")) {
      this.checkForm(output, isRecord);
    }
    if (!isRecord) return this.addField(0, LONE_NAME, output);
    let position = 0;
    for (const name in output) {
      if (position === MAX_FIELDS) throw this.tooManyFields(Object.keys(output).length);
      this.addField(position++, name, (output as Record<string, unknown>)[name]);
    }
    if (position === 0) this.checkForm(output, isRecord);
  }

  /** The fields that any of the block's `count` replications had, in scratch memory. */
  rows(kernel: Kernel, count: number): NamedRows[] {
    const columns = [...this.columns.values()].filter((column) => column.count > 0);
    // The first output is the headline, so it must not depend on what this thread has run before.
    columns.sort((a, b) => a.rank - b.rank);
    return columns.map(({ name, entries, values, count: present }) => ({
      name,
      entries,
      values: this.copyIn(kernel, values, entries ?? 1, count),
      present: present < count ? kernel.copyIn(values.subarray(0, count).map((x) => Number(x === x))) : undefined,
    }));
  }

  private copyIn(kernel: Kernel, values: Float64Array, entries: number, count: number): Address {
    const rows = allocateRows(kernel, entries);
    const { f64 } = kernel;
    for (let entry = 0, from = 0; entry < entries; entry++, from += this.recording.lanes) {
      const to = doubleIndex(rowAt(rows, entry));
      for (let lane = 0; lane < count; lane++) f64[to + lane] = values[from + lane];
    }
    return rows;
  }

  private addField(position: number, name: string, value: unknown): void {
    if (value === undefined || value === null) return;
    const entries = typeof value === "object" && isList(value) ? value.length : undefined;
    let column = this.recent[position];
    if (column === undefined || column.name !== name) column = this.recent[position] = this.columnOf(name, entries);
    if (column.entries !== entries) throw this.otherLength(column, entries);
    const { values } = column;
    if (column.count++ === 0) column.rank = this.arrivals++ + (column.isNumbered ? MAX_ENTRIES : 0);
    if (entries === undefined) return void (values[this.lane] = this.checked(value, name));
    const { lanes } = this.recording;
    for (let entry = 0, at = this.lane; entry < entries; entry++, at += lanes) {
      values[at] = this.checked((value as ArrayLike<unknown>)[entry], name, entry);
    }
  }

  private columnOf(name: string, entries: number | undefined): Column {
    const { columns, recording } = this;
    if (columns.has(name)) return columns.get(name)!;
    if (entries === 0) throw this.refusal(`gave an empty list for ${show(name)}. Leave the field out instead.`);
    if ((recording.numbers += entries ?? 1) > MAX_ENTRIES) {
      const problem = `gave ${show(name)}, which makes ${recording.numbers} numbers over all fields and scenarios. The limit is ${MAX_ENTRIES}.`;
      throw this.refusal(problem, "limit-exceeded");
    }
    const values = new Float64Array(recording.lanes * (entries ?? 1)).fill(NaN, 0, recording.lanes);
    columns.set(name, { name, entries, values, count: 0, rank: 0, isNumbered: isWholeNumber(name) });
    return columns.get(name)!;
  }

  private checked(value: unknown, name: string, entry?: number): number {
    if (Number.isFinite(value)) return value as number;
    if (typeof value === "boolean") return Number(value);
    const place =
      (this.recording.returnsRecords ? ` for ${show(name)}` : "") + (entry === undefined ? "" : ` at [${entry}]`);
    const problem = `must give a finite number${place}, but gave ${show(value)}.`;
    throw this.refusal(problem, typeof value === "number" ? "not-finite" : "module-failed");
  }

  private checkForm(output: unknown, isRecord: boolean): void {
    const tag = Object.prototype.toString.call(output).slice("[object ".length, -1);
    if (isRecord ? tag !== "Object" : !(isList(output) || ["number", "boolean"].includes(typeof output))) {
      const got = isRecord ? `a ${tag === "Promise" ? "promise" : tag}` : show(output);
      throw this.refusal(`must return a number, a boolean, a list or a record of those, but it returned ${got}.`);
    }
    if ((this.recording.returnsRecords ??= isRecord) === isRecord) return;
    const [now, before] = isRecord
      ? [`the fields ${show(Object.keys(output!))}`, "no record"]
      : [show(output), "a record"];
    throw this.refusal(`returned ${now}, but another returned ${before}. All must return the same.`);
  }

  private tooManyFields(count: number): WasmonteError {
    return this.refusal(`returned ${count} fields, and the limit is ${MAX_FIELDS}. Return a series as one array.`);
  }

  private otherLength({ name, entries }: Column, got: number | undefined): WasmonteError {
    const say = (length: number | undefined): string => (length === undefined ? "one value" : `${length} entries`);
    return this.refusal(
      `gave ${say(got)} for ${show(name)}, but another gave ${say(entries)}. All must give the same.`,
    );
  }

  private refusal(problem: string, code: WasmonteError["code"] = "module-failed"): WasmonteError {
    return new WasmonteError(code, `Replication ${this.index} ${problem}`, { field: this.recording.field });
  }
}
