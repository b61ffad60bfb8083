// Passing over outputs one by one, for the generators and strides that have no shorter way.

const DROPPED_COUNT = 512;
const DROPPED = memory.data(DROPPED_COUNT * 8, 16);

/** Runs a generator that has no constants for `count` outputs, and drops them. */
export function discardOutputs(generate: u32, state: usize, count: i32): void {
  for (; count > 0; count -= DROPPED_COUNT) call_indirect<void>(generate, state, 0, DROPPED, min(count, DROPPED_COUNT));
}

@unmanaged
class Skipping {
  generate: u32;
  rawBytes: usize;
  skipped: i32;
}

function generateSkipping(state: usize, constants: usize, out: usize, count: i32): void {
  const skipping = changetype<Skipping>(constants);
  for (; count > 0; count--, out += skipping.rawBytes) {
    call_indirect<void>(skipping.generate, state, 0, out, 1);
    discardOutputs(skipping.generate, state, skipping.skipped);
  }
}

export function skippingKernel(): u32 {
  return generateSkipping.index;
}
