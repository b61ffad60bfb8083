import { WasmonteError } from "../errors.js";
import type { Field } from "../validation/fields.js";

/** One `--flag`. Its field reads the text, checks the value and lists the choices in `--help`. */
export interface Flag<T = unknown> {
  field: Field<T>;
  help: string;
  /** What `--help` calls the value, such as `FILE`. Default: a word for the field's kind. */
  placeholder?: string;
  default?: T;
  /** A default that `--help` shows, and that the library fills in. */
  libraryDefault?: unknown;
  required?: boolean;
  /** Marks a path, so that no output can land on another file of the command. */
  file?: "input" | "output";
  /** Reads a notation of the flag's own. If it is a list of named entries, the flag may be given again, for more. */
  read?(text: string, flag: string): unknown;
}

/** Flags by their API names: `controlVariate` is `--control-variate`. */
export type Flags = Record<string, Flag>;

/** A flag that was not given, and has no default, is absent. */
export type FlagValues<F extends Flags> = {
  [Name in keyof F]: F[Name]["field"] extends Field<infer T>
    ? F[Name] extends { default: unknown } | { required: true }
      ? T
      : T | undefined
    : never;
};

export interface Command<F extends Flags = Flags> {
  summary: string;
  /** The names of the input files that are not given by flags, in order. One in brackets, such as `[FILE]`, may be left out. */
  operands?: readonly string[];
  flags: F;
  /** Whole command lines for `--help`. */
  examples?: readonly string[];
  /** Resolves to the exit status, or to nothing for 0. A `WasmonteError` is printed, and the status is 2. */
  run(flags: FlagValues<F>, operands: string[]): Promise<number | void>;
}

/** Gives `run` the types of its flags. */
export function defineCommand<const F extends Flags>(command: Command<F>): Command {
  return command as unknown as Command;
}

export function flagName(apiName: string): string {
  return `--${apiName.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** A switch needs no value: `--trace` means `--trace=true`. */
export function isSwitch({ field }: Flag): boolean {
  return field.info.kinds.includes("boolean");
}

export function usageError(message: string): WasmonteError {
  return new WasmonteError("invalid-argument", message);
}
