import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Also gives this thread the global `gc`. Call it once the code has loaded: V8 uses no code cache after a flag is set. */
export function adjustV8(): void {
  // A graph in typed arrays leaves the heap so small that one superstep's buffers would set off a full collection.
  setFlagsFromString('--expose-gc --heap-growing-percent=300');
  // The memory budget must see what a collection has freed as soon as it ends.
  setFlagsFromString('--no-concurrent-array-buffer-sweeping');
  // With a job thread on every core, a long loop would go on unoptimised while its compiler waits for one.
  setFlagsFromString('--no-concurrent-osr');
  globalThis.gc ??= runInNewContext('gc');
}
