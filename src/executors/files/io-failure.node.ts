import { getSystemErrorMap } from "node:util";
import { WasmonteError } from "../../errors.js";

/** A system error as a user should see it: "Cannot read book.csv: no such file or directory." */
export function ioFailure(action: string, cause: unknown): WasmonteError {
  const { errno = 0, message } = cause as NodeJS.ErrnoException;
  return new WasmonteError("io-failed", `Cannot ${action}: ${getSystemErrorMap().get(errno)?.[1] ?? message}.`, {
    cause,
  });
}
