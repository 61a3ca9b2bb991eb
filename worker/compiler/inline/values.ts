// What the translator knows of a value. Its expressions are pure, and read only locals that no longer change.

import type { FunctionNode } from '../source/syntax';
import type { FunctionBuilder } from '../wasm/function-builder';
import { f64, i32, type Expression, type F64, type I32 } from '../wasm/instructions';
import type { Cell } from './cells';
import type { Condition } from './flow';
import { NotCompilable, type NumberOperand, type Operand } from './operand';
import type { Scope } from './scope';

export type Value =
  | Exclude<Operand, { kind: 'number' | 'record' | 'tuple' }>
  | NumberValue
  | ObjectValue
  | CapturedValue
  | { readonly kind: 'closure'; readonly node: FunctionNode; readonly scope: Scope };

export interface NumberValue extends NumberOperand {
  readonly literal?: number;
}

/** A record or an array. Two names for one object share one of these, and so see each other's changes. */
export interface ObjectValue {
  readonly kind: 'object';
  readonly isArray: boolean;
  readonly fields: Map<string, Value | Cell>;
  /** Why it may not be changed. */
  frozen?: string;
}

/** An object or a function from outside the callback. */
export interface CapturedValue {
  readonly kind: 'captured';
  readonly name: string;
  readonly target: object;
}

export const NOTHING: Value = { kind: 'constant', value: undefined };

export function refuse(reason: string): never {
  throw new NotCompilable(reason);
}

/** Refuses a value that is of the wrong kind for its use. An opaque one has a better reason of its own. */
export function refuseUse(value: Value, use: string): never {
  return refuse(value.kind === 'opaque' ? value.reason : `it ${use} ${describe(value)}`);
}

export function describe(value: Value): string {
  switch (value.kind) {
    case 'constant':
      if (typeof value.value === 'boolean') return 'a boolean';
      return typeof value.value === 'string' ? 'a string' : String(value.value);
    case 'object':
      return value.isArray
        ? `an array of ${value.fields.size}`
        : `{ ${[...value.fields.keys()].join(', ')} }`;
    case 'host':
    case 'captured':
      return value.name;
    case 'opaque':
      return 'another value';
    default:
      return `a ${typeOf(value)}`;
  }
}

export function typeOf(value: Value): string {
  switch (value.kind) {
    case 'number':
    case 'boolean':
      return value.kind;
    case 'constant':
      return typeof value.value;
    case 'captured':
      return typeof value.target;
    case 'closure':
    case 'method':
      return 'function';
    case 'opaque':
      return refuse(value.reason);
    default:
      return 'object';
  }
}

export function number(value: F64): NumberValue {
  return { kind: 'number', value };
}

export function literal(value: number): NumberValue {
  return { kind: 'number', value: f64.const(value), int32: i32.const(value | 0), literal: value };
}

/** The expression must give 0 or 1. */
export function boolean(value: Condition): Value {
  return typeof value === 'boolean' ? { kind: 'constant', value } : { kind: 'boolean', value };
}

export function not(condition: Condition): Condition {
  return typeof condition === 'boolean' ? !condition : i32.eqz(condition);
}

export function asI32(condition: Condition): I32 {
  return typeof condition === 'boolean' ? i32.const(Number(condition)) : condition;
}

export function isTruthy(value: Value): Condition {
  if (value.kind === 'number')
    return value.literal === undefined ? f64.gt(f64.abs(value.value), 0) : !!value.literal;
  if (value.kind === 'boolean') return value.value;
  if (value.kind === 'opaque') refuse(value.reason);
  return value.kind !== 'constant' || Boolean(value.value);
}

export function isNullish(value: Value): boolean {
  if (value.kind === 'opaque') refuse(value.reason);
  return value.kind === 'constant' && (value.value === undefined || value.value === null);
}

export function toNumber(value: Value): NumberValue {
  if (value.kind === 'number') return value;
  if (value.kind === 'boolean')
    return { kind: 'number', value: f64.fromI32(value.value), int32: value.value };
  if (value.kind === 'constant' && typeof value.value !== 'string') return literal(Number(value.value));
  return refuseUse(value, 'computes with');
}

/** The same expression, computed here once, for more than one use. */
export function once<T extends Expression>(fn: FunctionBuilder, expression: T): T {
  return 'index' in expression ? expression : (fn.local(expression) as Expression as T);
}

/** The same value, for more than one use. */
export function held(fn: FunctionBuilder, value: Value): Value {
  if (value.kind === 'boolean') return boolean(once(fn, value.value));
  if (value.kind !== 'number' || value.tag !== undefined || value.literal !== undefined) return value;
  return { kind: 'number', value: once(fn, value.value), int32: value.int32 && once(fn, value.int32) };
}
