import { type Address, NO_ADDRESS } from "./address.js";
import type { Kernel } from "./kernel.js";

/** Constant data that kernels read. JavaScript owns it; a copy stays in WASM memory while there is room. */
export class Table<Data extends ArrayBufferView = Float64Array> {
  private epoch = -1;
  private cached = NO_ADDRESS;

  /** `data` must not change once `address` has been called. */
  constructor(readonly data: Data) {}

  /** Where the data is, until the current scope ends. */
  address(kernel: Kernel): Address {
    if (this.epoch !== kernel.tableEpoch) {
      this.cached = kernel.allocateTable(this.data.byteLength);
      kernel.writeBytes(this.cached, this.data);
      this.epoch = kernel.tableEpoch;
    }
    return this.cached;
  }
}
