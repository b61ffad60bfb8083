const STOPPING_SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Runs `work` with a signal that Ctrl-C or `kill` aborts, with the name of either as its reason. A second one ends the process. */
export async function withInterrupt<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  function release(): void {
    for (const name of STOPPING_SIGNALS) process.off(name, stop);
  }
  function stop(name: NodeJS.Signals): void {
    release();
    controller.abort(name);
  }
  for (const name of STOPPING_SIGNALS) process.on(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    release();
  }
}
