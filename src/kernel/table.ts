import type { Address, Kernel } from "./kernel.js";

/** Constant data that kernels read. JavaScript owns it; a copy stays in WASM memory while there is room. */
export class Table<Data extends ArrayBufferView = Float64Array> {
  private epoch = -1;
  private cached: Address = 0;

  /** `data` must not change once `address` has been called. */
  constructor(readonly data: Data) {}

  /** Where the data is, until the current scope ends. */
  address(kernel: Kernel): Address {
    if (this.epoch !== kernel.tableEpoch) {
      const { buffer, byteOffset, byteLength } = this.data;
      this.cached = kernel.allocateTable(byteLength);
      kernel.u8.set(new Uint8Array(buffer, byteOffset, byteLength), this.cached);
      this.epoch = kernel.tableEpoch;
    }
    return this.cached;
  }
}
