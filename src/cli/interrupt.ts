const STOPPING_SIGNALS = ["SIGINT", "SIGTERM"] as const;

/**
 * Runs `work` with a signal that Ctrl-C or `kill` aborts, with the name of either as its reason, once `work` has called
 * `listen`. Before that, and at the second one, they end the process, which they can do even while its thread is busy.
 */
export async function withInterrupt<T>(work: (signal: AbortSignal, listen: () => void) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let hasListened = false;
  function listen(): void {
    if (!hasListened) for (const name of STOPPING_SIGNALS) process.on(name, stop);
    hasListened = true;
  }
  function release(): void {
    for (const name of STOPPING_SIGNALS) process.off(name, stop);
  }
  function stop(name: NodeJS.Signals): void {
    release();
    controller.abort(name);
  }
  try {
    return await work(controller.signal, listen);
  } finally {
    release();
  }
}
