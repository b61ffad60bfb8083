// Apart from platform.ts, since the public types import these and must compile without the DOM library.

/** What `createScriptURL` of a Trusted Types policy returns. TypeScript's DOM library has no type for it. */
export interface TrustedScriptUrl {
  toJSON(): string;
}

/** Where a worker's script is, or the user's function that starts a `Worker` of their own. */
export type WorkerOrigin = string | URL | TrustedScriptUrl | (() => unknown);
