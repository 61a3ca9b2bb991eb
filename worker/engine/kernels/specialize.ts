/*
 * V8 inlines a user's callback into a loop only while that loop has met no other: a shared edge loop runs five
 * to ten times slower. So the JavaScript loops are written as kernels, and each set of callbacks gets its own copy.
 *
 * A copy is made from the kernel's source text, so a kernel may use nothing but its arguments and globals.
 */

const kernels = new Map<string, unknown>();

/** Names callbacks by their text, so that a loop of operators gives the same key each time round. */
export function callbackKey(...callbacks: unknown[]): string {
  return callbacks.map(String).join('\n');
}

/** The copy of `kernel` for a key. The key must settle the arguments, for they are used only the first time. */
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
