// Typed arrays in shared memory, which reach a worker without being copied.

export type NumberArray = Uint8Array | Uint16Array | Int32Array | Float32Array | Float64Array;

export interface NumberArrayType<T extends NumberArray> {
  new (buffer: SharedArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

type Arrays<T> = { [Name in keyof T]: NumberArray | undefined };

const BALLAST_BYTES = 64 << 20;
const ballast = new WeakMap<SharedArrayBuffer, ArrayBuffer>();
let bytesSinceBallast = 0;

/**
 * V8 does not count shared memory when it decides to collect garbage, so dropped forests would
 * pile up without bound. So ordinary buffers of the same total size live as long as shared ones.
 * They are never written to, and therefore take address space but no memory.
 */
export function accountFor(buffer: SharedArrayBuffer, bytes: number = buffer.byteLength): void {
  bytesSinceBallast += bytes;
  if (bytesSinceBallast < BALLAST_BYTES) return;
  ballast.set(buffer, new ArrayBuffer(bytesSinceBallast));
  bytesSinceBallast = 0;
}

function sharedBuffer(bytes: number): SharedArrayBuffer {
  // A web page that is not cross-origin isolated has no shared memory, and needs none.
  const buffer = new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(bytes);
  accountFor(buffer);
  return buffer;
}

/** A zeroed array in shared memory. */
export function sharedArray<T extends NumberArray>(type: NumberArrayType<T>, length: number): T {
  return new type(sharedBuffer(length * type.BYTES_PER_ELEMENT), 0, length);
}

/** `bytes`, rounded up so that an array of any type may follow. */
export function aligned(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}

/** The memory that some arrays take side by side, whatever else their buffer holds. */
export function bytesOfArrays<T extends Arrays<T>>(arrays: T): number {
  return (Object.values(arrays) as NumberArray[])
    .reduce((bytes, array) => bytes + aligned(array.byteLength), 0);
}

/** Copies the arrays into one block of shared memory. */
export function share<T extends Arrays<T>>(arrays: T): T {
  const entries = Object.entries(arrays) as [string, NumberArray][];
  const buffer = sharedBuffer(bytesOfArrays(arrays));
  const copies: Record<string, NumberArray> = {};
  let offset = 0;
  for (const [name, array] of entries) {
    const type = array.constructor as NumberArrayType<NumberArray>;
    copies[name] = new type(buffer, offset, array.length);
    copies[name].set(array);
    offset += aligned(array.byteLength);
  }
  return copies as T;
}
