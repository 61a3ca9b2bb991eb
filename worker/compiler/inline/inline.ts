/*
 * Translates a callback into the WebAssembly function that is being built, or throws `NotCompilable`, after which
 * that function is of no more use. JavaScript is the definition: the code gives the same bits, apart from which NaN.
 */

import type { I32 } from '../wasm/instructions';
import { functionOf, type Take } from './calls';
import { join } from './cells';
import { Flow } from './flow';
import { borrowed, copied, toOperand } from './objects';
import type { Operand, Site } from './operand';
import { asI32, isTruthy, refuse } from './values';

/**
 * Emits a call. The callback gets copies of the arguments, so it may change them. The result's numbers are cheap to
 * use more than once, and do not depend on the arguments' locals.
 */
export function inline(site: Site, callback: unknown, args: Operand[]): Operand {
  const flow = new Flow(site);
  const result = toOperand(
    site.fn,
    join(flow, (take) => call(flow, callback, args, take)),
  );
  if (result.kind === 'opaque' && !args.includes(result)) refuse(result.reason);
  return result;
}

/**
 * For a callback whose results differ in shape. `onReturn` emits the code for one of them, on the path that gives
 * it; each arm of a returned `?:`, `&&` or `||` counts as one. All paths then go on after the call.
 */
export function inlineEachReturn(
  site: Site,
  callback: unknown,
  args: Operand[],
  onReturn: (returned: Operand) => void,
): void {
  call(new Flow(site), callback, args, (value) => onReturn(toOperand(site.fn, value)));
}

/** 1 or 0, as JavaScript's `if` would decide. */
export function truthy(operand: Operand): I32 {
  return asI32(isTruthy(borrowed(operand, '')));
}

function call(flow: Flow, callback: unknown, args: Operand[], take: Take): void {
  const target = callback as () => unknown;
  const emit = functionOf(flow, {
    kind: 'captured',
    name: target.name || 'a function without source',
    target,
  });
  emit(
    args.map((arg) => copied(flow, arg)),
    take,
  );
}
