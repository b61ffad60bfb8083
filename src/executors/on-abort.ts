// One listener for each signal, however many jobs share it: Node warns of a leak at the eleventh.

interface Subscribers {
  callbacks: Set<() => void>;
  listener(): void;
}

const subscribers = /* @__PURE__ */ new WeakMap<AbortSignal, Subscribers>();

/** Calls `callback` when the signal aborts, or at once if it has. Returns the function that unsubscribes. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  if (signal.aborted) callback();
  if (!subscribers.has(signal)) {
    const callbacks = new Set<() => void>();
    const listener = (): void => callbacks.forEach((each) => each());
    subscribers.set(signal, { callbacks, listener });
    signal.addEventListener("abort", listener);
  }
  const { callbacks, listener } = subscribers.get(signal)!;
  callbacks.add(callback);
  return () => {
    if (!callbacks.delete(callback) || callbacks.size > 0) return;
    subscribers.delete(signal);
    signal.removeEventListener("abort", listener);
  };
}
