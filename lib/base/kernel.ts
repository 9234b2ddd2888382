// A WebAssembly kernel sees only its own memory. Arrays are copied there and known by address.

/** Where an array starts in a kernel's memory. */
export type Address = number;

/** What every kernel exports, from kernels/memory.ts. */
interface Allocator {
  readonly memory: WebAssembly.Memory;
  /** Frees every array. */
  clear(): void;
  /** Allocates memory, which is not zeroed. */
  take(bytes: number): Address;
}

/** An instance of a kernel from the folder `kernels`. Its memory grows, and never shrinks. */
export class Kernel<Functions> {
  readonly run: Functions & Allocator;
  #doubles: Float64Array = new Float64Array(0);

  /** `code` is the module in base 64. */
  constructor(code: string) {
    const module = new WebAssembly.Module(Uint8Array.from(atob(code), (c) => c.charCodeAt(0)));
    this.run = new WebAssembly.Instance(module).exports as Functions & Allocator;
  }

  /** The whole memory, in which address a is at a / 8. It is valid until the kernel next runs. */
  get doubles(): Float64Array {
    // Growing the memory detaches the old view, whose length is then 0.
    if (this.#doubles.length === 0) this.#doubles = new Float64Array(this.run.memory.buffer);
    return this.#doubles;
  }

  zeros(count: number): Address {
    const address = this.run.take(8 * count);
    const { doubles } = this;
    for (let i = 0, start = address / 8; i < count; i++) doubles[start + i] = 0;
    return address;
  }

  /** Copies bit for bit, so `values` may be a view of arrays of any type. */
  copy(values: Float64Array): Address {
    const address = this.run.take(values.byteLength);
    this.doubles.set(values, address / 8);
    return address;
  }

  copyIntegers(values: Int32Array): Address {
    const address = this.run.take(values.byteLength);
    new Int32Array(this.run.memory.buffer, address, values.length).set(values);
    return address;
  }
}
