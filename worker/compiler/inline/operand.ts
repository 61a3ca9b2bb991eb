import type { FunctionBuilder } from '../wasm/function-builder';
import type { F64, I32 } from '../wasm/instructions';

/** Why a callback has to run as JavaScript. The message is for the user, and starts with "it": "it calls Map.get". */
export class NotCompilable extends Error {}

/** A JavaScript value whose shape is known when the code is made. Operands are values: none is ever changed. */
export type Operand =
  | NumberOperand
  | { readonly kind: 'boolean'; readonly value: I32 }
  /** Known when the code is made. A callback that returns nothing gives the constant `undefined`. */
  | { readonly kind: 'constant'; readonly value: undefined | null | boolean | string }
  /** The fields are in the order of the object's keys. */
  | { readonly kind: 'record'; readonly fields: ReadonlyMap<string, Operand> }
  | { readonly kind: 'tuple'; readonly items: readonly Operand[] }
  /** May be handed on and returned, as the same object. Any other use is `NotCompilable` for this reason. */
  | { readonly kind: 'opaque'; readonly reason: string; readonly tag?: string }
  | HostOperand
  | MethodOperand;

export interface NumberOperand {
  readonly kind: 'number';
  readonly value: F64;
  /** `value | 0`, where that is cheaper than a conversion. */
  readonly int32?: I32;
  /**
   * Lets the caller recognise a number that comes back to it untouched, such as `edge.dstId` in a returned pair.
   * A tagged number is computed only where it is used, so it must be the same throughout the callback.
   */
  readonly tag?: string;
}

/** An object of the engine's, such as the edge. Callbacks can change neither it nor the records that it gives. */
export interface HostOperand {
  readonly kind: 'host';
  /** For reasons: "the edge". */
  readonly name: string;
  /**
   * Called at each location that reads the property, and may emit statements there. The expressions that it gives are
   * computed only where they are used, so that a field nobody reads is never loaded; they must be the same
   * throughout the callback. `undefined` makes the callback `NotCompilable`.
   */
  get(property: string): Operand | undefined;
}

/** A function of the engine's, such as `sendToDst`. */
export interface MethodOperand {
  readonly kind: 'method';
  /** Emits the call. It may inline other callbacks. The arguments' numbers are in locals, unless tagged. */
  call(args: Operand[]): Operand | void;
}

/** Where a callback is inlined. */
export interface Site {
  readonly fn: FunctionBuilder;
  /**
   * Emits a jump or a return, for when the callback throws or meets a case that only JavaScript can run. The
   * caller must then repeat the work in JavaScript.
   */
  bailOut(): void;
}

export const UNDEFINED: Operand = { kind: 'constant', value: undefined };

export function numberOperand(value: F64, tag?: string): NumberOperand {
  return { kind: 'number', value, tag };
}

export function recordOperand(names: readonly string[], values: readonly F64[]): Operand {
  return { kind: 'record', fields: new Map(names.map((name, i) => [name, numberOperand(values[i])])) };
}
