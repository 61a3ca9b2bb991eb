// Reading and changing properties, and the passage of objects between the engine and a callback.

import type { FunctionBuilder } from '../wasm/function-builder';
import { capturedProperty, capturedRecord } from './captured';
import { load, newObject } from './cells';
import type { Flow } from './flow';
import type { Operand } from './operand';
import { boolean, describe, held, literal, NOTHING, refuse, refuseUse, type Value } from './values';

export function getProperty(flow: Flow, object: Value, key: string): Value {
  if (object.kind === 'captured') return capturedProperty(flow.fn, object, key);
  if (object.kind === 'host') {
    const property = object.get(key) ?? refuse(`it uses ${key} of ${object.name}`);
    return borrowed(property, `it changes ${key} of ${object.name}`);
  }
  if (object.kind !== 'object') return refuseUse(object, `uses ${key} of`);
  const field = object.fields.get(key);
  if (field) return load(field);
  if (object.isArray && key === 'length') return literal(object.fields.size);
  if (key in (object.isArray ? [] : {})) refuse(`it uses ${object.isArray ? 'Array' : 'Object'}.${key}`);
  return NOTHING;
}

export function setProperty(flow: Flow, object: Value, key: string, value: Value): void {
  if (object.kind !== 'object')
    refuseUse(object, object.kind === 'captured' ? 'changes the captured' : 'changes');
  if (object.frozen) refuse(object.frozen);
  const field = object.fields.get(key) ?? refuse(`it adds the field ${key} to ${describe(object)}`);
  if (field.kind !== 'cell') refuse(`it replaces the field ${key}`);
  field.write(value);
  for (const { changed } of flow.loops) changed.add(object);
}

/** What `...` takes out of a record, or out of an array. */
export function entriesOf(flow: Flow, value: Value, isArray: boolean): [string, Value][] {
  const object = value.kind === 'captured' ? capturedRecord(flow.fn, value) : value;
  if (object.kind !== 'object' || object.isArray !== isArray) refuseUse(object, 'takes apart');
  return [...object.fields].map(([key, field]) => [key, load(field)]);
}

export function itemsOf(flow: Flow, value: Value): Value[] {
  return entriesOf(flow, value, true).map(([, item]) => item);
}

export function newArray(flow: Flow, items: Value[]): Value {
  return newObject(flow, true, Object.entries(items));
}

function partsOf(operand: Operand & { kind: 'record' | 'tuple' }): [string, Operand][] {
  return operand.kind === 'record' ? [...operand.fields] : Object.entries(operand.items);
}

/** The engine's value as it is, for reading only. */
export function borrowed(operand: Operand, frozen: string): Value {
  if (operand.kind !== 'record' && operand.kind !== 'tuple') return operand;
  const fields = new Map(partsOf(operand).map(([key, part]) => [key, borrowed(part, frozen)]));
  return { kind: 'object', isArray: operand.kind === 'tuple', fields, frozen };
}

/** A copy that the callback may change, and that does not change when the engine sets its own locals. */
export function copied(flow: Flow, operand: Operand): Value {
  if (operand.kind === 'boolean') return boolean(flow.fn.local(operand.value));
  if (operand.kind === 'number' && operand.tag === undefined) {
    return {
      kind: 'number',
      value: flow.fn.local(operand.value),
      int32: operand.int32 && flow.fn.local(operand.int32),
    };
  }
  if (operand.kind !== 'record' && operand.kind !== 'tuple') return operand;
  const entries = partsOf(operand).map(([key, part]): [string, Value] => [key, copied(flow, part)]);
  return newObject(flow, operand.kind === 'tuple', entries);
}

/** The value as it is now, for the engine. */
export function toOperand(fn: FunctionBuilder, value: Value): Operand {
  if (value.kind === 'captured') return toOperand(fn, capturedRecord(fn, value));
  if (value.kind === 'closure') return { kind: 'opaque', reason: 'it hands on a function' };
  if (value.kind !== 'object') return held(fn, value) as Operand;
  const fields = new Map([...value.fields].map(([key, field]) => [key, toOperand(fn, load(field))]));
  return value.isArray ? { kind: 'tuple', items: [...fields.values()] } : { kind: 'record', fields };
}
