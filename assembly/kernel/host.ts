// The ways out of a kernel.

/** Why a kernel gave up. @shared */
export const enum Fault {
  Stuck,
  StreamExhausted,
  AboveHat,
  BadDensity,
  BelowSqueeze,
  NotMonotone,
}

/** Throws a `WasmonteError` through the kernel. `x` is the value at fault, where there is one. */
export declare function fail(fault: Fault, x: f64): void;

/** Runs the JavaScript function that `Kernel.register` gave this handle, on `count` values at `address`. */
export declare function callHost(handle: i32, address: usize, count: i32): void;

/** The next uniform of the user's function behind this stream. The function may call the library. */
export declare function drawSource(stream: usize): f64;
