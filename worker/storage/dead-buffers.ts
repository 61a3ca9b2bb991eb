const FREE_AFTER_BYTES = 2 * 2 ** 20;

let deadBytes = 0;

/**
 * Bytes that move between workers, or to and from disk, leave dead buffers, which lie outside the heap. V8 would
 * answer those with full collections; a young one, asked for in time, costs far less.
 */
export function freeDeadBuffers(movedBytes: number): void {
  deadBytes += movedBytes;
  if (deadBytes < FREE_AFTER_BYTES) return;
  deadBytes = 0;
  globalThis.gc?.({ type: 'minor' });
}
