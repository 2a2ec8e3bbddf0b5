// What Emscripten makes of binding.c. All of its functions take and give numbers.
export interface Core {
  [name: `_${string}`]: (...numbers: number[]) => number;
  HEAPU8: Uint8Array;
  HEAPU32: Uint32Array;
  HEAPF32: Float32Array;
  HEAPF64: Float64Array;
  FS: { readFile(path: string): Uint8Array; unlink(path: string): void };
  UTF8ToString(address: number): string;
  onProgress: (stage: string, fraction: number) => boolean;
  onMessage: (isWarning: number, text: string) => boolean;
}

export default function createCore(settings: { wasmBinary: ArrayBuffer | Uint8Array }): Promise<Core>;
