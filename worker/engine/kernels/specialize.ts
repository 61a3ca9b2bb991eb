/*
 * V8 inlines a user's callback into a loop only while that loop has met no other: a shared edge loop runs five
 * to ten times slower. So the hot loops are written as kernels, and each set of callbacks gets a copy of its own.
 *
 * A copy is made from the kernel's source text, so a kernel may use nothing but its arguments and globals.
 */

import { setFlagsFromString } from 'node:v8';

const kernels = new Map<string, unknown>();

/**
 * The copy of `kernel` for a key. A loop of operators gives the same key each time round, and so stays warm.
 * The key must settle the arguments, for they are used only the first time.
 */
export function specialize<Arguments extends unknown[], Kernel>(
  kernel: (...args: Arguments) => Kernel,
  key: string,
  ...args: Arguments
): Kernel {
  const name = `${kernel.name} ${key}`;
  if (!kernels.has(name)) {
    // The number keeps V8's compilation cache from handing back an earlier copy.
    const copy: typeof kernel = new Function(`'use strict'; return ${kernel} // ${kernels.size}`)();
    kernels.set(name, copy(...args));
  }
  return kernels.get(name) as Kernel;
}

/** Workers leave no core idle, so compiling in the background would only keep slow code running for longer. */
export const COMPILE_AT_ONCE = '--no-concurrent-recompilation';
/** V8 aborts the process if the limits shrink while another thread is inlining a function that no longer fits. */
const MAY_CHANGE_LIMITS = process.execArgv.includes(COMPILE_AT_ONCE);

const inliningLimits = (one: number, all: number, withSmall: number): string =>
  `--max-inlined-bytecode-size=${one} --max-inlined-bytecode-size-cumulative=${all} ` +
  `--max-inlined-bytecode-size-absolute=${withSmall}`;
const WIDE_LIMITS = inliningLimits(1500, 12_000, 16_000);
const DEFAULT_LIMITS = inliningLimits(460, 920, 4600);

/**
 * Runs a kernel with room for long callbacks to be inlined, and all that they call. Left on, these limits would
 * have V8 spend several times as long on compiling Node's streams and gRPC.
 */
export function withRoomToInline<T>(run: () => T): T {
  if (!MAY_CHANGE_LIMITS) return run();
  setFlagsFromString(WIDE_LIMITS);
  try {
    return run();
  } finally {
    setFlagsFromString(DEFAULT_LIMITS);
  }
}
