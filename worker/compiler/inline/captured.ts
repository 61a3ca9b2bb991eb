/*
 * What a callback takes from its surroundings. A number becomes an input of the module, so that the same code serves
 * whatever its value. Anything else shapes the code, which assumes that it stays as it is.
 */

import { types } from 'node:util';
import { parseCallback } from '../source/callback';
import { readProbe } from '../source/probes';
import type { FunctionBuilder } from '../wasm/function-builder';
import { literal, number, refuse, type CapturedValue, type Value } from './values';

const MOST_FIELDS = 32;
const UNREADABLE = Symbol('unreadable');

/** For each function under construction, what it has read of each callback and object. */
const known = new WeakMap<FunctionBuilder, Map<object, Map<string, Value>>>();

export function capturedVariable(fn: FunctionBuilder, callback: object, name: string): Value {
  return capture(fn, callback, `variable ${name}`, name, () => {
    const variables = parseCallback(callback)?.hasProbe ? readProbe(callback) : undefined;
    return variables && Object.hasOwn(variables, name) ? variables[name] : UNREADABLE;
  });
}

export function capturedProperty(fn: FunctionBuilder, { name, target }: CapturedValue, key: string): Value {
  const isBuiltIn = types.isMap(target) || types.isSet(target) || Array.isArray(target);
  const owner = isBuiltIn && !Object.hasOwn(target, key) ? target.constructor.name : name;
  return capture(fn, target, `property ${key}`, `${owner}.${key}`, () => dataProperty(target, key));
}

/** A captured record or array with its fields as they are now, or an opaque value if it is not small and flat. */
export function capturedRecord(fn: FunctionBuilder, captured: CapturedValue): Value {
  const { name, target } = captured;
  const keys = plainKeys(target);
  if (!keys) return { kind: 'opaque', reason: `it uses ${name}, which is not a small record of numbers` };
  fn.module.assume(() => JSON.stringify(plainKeys(target)) === JSON.stringify(keys));
  return {
    kind: 'object',
    isArray: Array.isArray(target),
    fields: new Map(keys.map((key) => [key, capturedProperty(fn, captured, key)])),
    frozen: `it changes the captured ${name}`,
  };
}

function plainKeys(target: object): string[] | undefined {
  if (types.isProxy(target)) return undefined;
  const isArray = Array.isArray(target);
  if (Object.getPrototypeOf(target) !== (isArray ? Array.prototype : Object.prototype)) return undefined;
  if (isArray && target.length > MOST_FIELDS) return undefined;
  const keys = Object.keys(target);
  if (keys.length > MOST_FIELDS || Reflect.ownKeys(target).length !== keys.length + Number(isArray))
    return undefined;
  if (isArray && keys.join() !== [...target.keys()].join()) return undefined;
  const isFlat = (key: string): boolean => ['number', 'boolean'].includes(typeof dataProperty(target, key));
  return keys.every(isFlat) ? keys : undefined;
}

/** Runs none of the user's code: a getter could give another value each time. */
function dataProperty(target: object | null, key: string): unknown {
  if (target === null) return undefined;
  if (types.isProxy(target)) return UNREADABLE;
  const descriptor = Object.getOwnPropertyDescriptor(target, key);
  if (!descriptor) return dataProperty(Object.getPrototypeOf(target), key);
  return 'value' in descriptor ? descriptor.value : UNREADABLE;
}

function capture(fn: FunctionBuilder, owner: object, key: string, name: string, read: () => unknown): Value {
  const owners = known.get(fn) ?? new Map<object, Map<string, Value>>();
  const values = owners.get(owner) ?? new Map<string, Value>();
  known.set(fn, owners.set(owner, values));
  if (!values.has(key)) values.set(key, valueOf(fn, name, read));
  return values.get(key)!;
}

function valueOf(fn: FunctionBuilder, name: string, read: () => unknown): Value {
  const value = read();
  if (value === UNREADABLE) refuse(`it uses ${name}, whose value cannot be read beforehand`);
  const isNamedNumber = (name === 'Infinity' || name === 'NaN') && name === String(value);
  if (typeof value === 'number' && !isNamedNumber) return number(fn.hoist(fn.module.input(read)));
  fn.module.assume(() => Object.is(read(), value));
  if (typeof value === 'number') return literal(value);
  if (typeof value === 'bigint' || typeof value === 'symbol')
    refuse(`it uses ${name}, which is a ${typeof value}`);
  if (Object(value) === value) return { kind: 'captured', name, target: value as object };
  return { kind: 'constant', value: value as undefined | null | boolean | string };
}
