// What Emscripten makes of binding.c. All of its functions take and give numbers.
export interface Core {
  [name: `_${string}`]: (...numbers: number[]) => number;
  HEAPU8: Uint8Array;
  HEAPU32: Uint32Array;
  HEAPF32: Float32Array;
  HEAPF64: Float64Array;
  FS: FileSystem;
  UTF8ToString(address: number): string;
  onProgress: (stage: string, fraction: number) => boolean;
  onMessage: (isWarning: number, text: string) => boolean;
  isBusy?: boolean;
}

interface FileSystem {
  ErrnoError: new (cause: number) => Error;
  registerDevice(
    device: number,
    operations: { write(stream: unknown, heap: Int8Array, start: number, length: number): number },
  ): void;
  mkdev(path: string, device: number): void;
  writeFile(path: string, bytes: Uint8Array): void;
  unlink(path: string): void;
  mkdir(path: string): void;
  chdir(path: string): void;
  rmdir(path: string): void;
  readdir(path: string): string[];
}

export default function createCore(settings: {
  instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): unknown;
}): Promise<Core>;
