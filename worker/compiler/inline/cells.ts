/*
 * Where paths meet, a value has to be in the same locals on each of them, so a record is copied there. A copy would
 * miss a later change to its original, and the other way round. Both are therefore frozen: a callback that goes on
 * to change either is not compiled.
 */

import type { Local } from '../wasm/function-builder';
import { capturedRecord } from './captured';
import type { Flow } from './flow';
import {
  asI32,
  boolean,
  describe,
  held,
  isTruthy,
  number,
  refuse,
  type ObjectValue,
  type Value,
} from './values';

const CHANGES_COPY = 'it changes a record that it also chooses or reassigns';

/** A variable or a field that can be assigned to. Its first value settles its shape. */
export class Cell {
  readonly kind = 'cell';
  private storage?: Value;

  constructor(
    private readonly flow: Flow,
    private readonly name: string,
  ) {}

  read(): Value {
    if (!this.storage || this.flow.unset?.has(this))
      refuse(`it may read ${this.name} before giving it a value`);
    const snapshot = allocate(this.flow, this.storage);
    store(this.flow, snapshot, this.storage);
    return snapshot;
  }

  write(value: Value): void {
    const { flow } = this;
    if (!flow.reachable) return;
    const storable = toStorable(flow, value);
    this.storage ??= allocate(flow, storable);
    if (!store(flow, this.storage, storable)) refuse(mismatch(`${this.name} is`, this.storage, storable));
    freeze(flow, value);
    flow.unset!.delete(this);
  }
}

export function load(slot: Value | Cell): Value {
  return slot.kind === 'cell' ? slot.read() : slot;
}

/** A new record or array, whose numbers and booleans can be assigned to. */
export function newObject(flow: Flow, isArray: boolean, entries: Iterable<[string, Value]>): ObjectValue {
  const fields: ObjectValue['fields'] = new Map();
  for (const [name, value] of entries) {
    const cell =
      isBoolean(value) || (value.kind === 'number' && !value.tag) ? new Cell(flow, name) : undefined;
    cell?.write(value);
    fields.set(name, cell ?? value);
  }
  const object: ObjectValue = { kind: 'object', isArray, fields };
  for (const { made } of flow.loops) made.add(object);
  return object;
}

/** One value for all that `emit` hands over, each on a path of its own. If they do not fit together, it is opaque. */
export function join(flow: Flow, emit: (take: (value: Value) => void) => void): Value {
  const values: Value[] = [];
  let last: Value | undefined;
  let storage: Value | undefined;
  let reason: string | undefined;
  emit((value) => {
    values.push(value);
    last = held(flow.fn, value);
    const storable = toStorable(flow, last);
    storage ??= allocate(flow, storable);
    if (!store(flow, storage, storable)) reason ??= mismatch('it gives', storage, storable);
  });
  if (!storage) return { kind: 'opaque', reason: 'it always throws' };
  if (values.every((value) => value === last) || values.length === 1) return last!;
  if (reason) return { kind: 'opaque', reason };
  for (const value of values) freeze(flow, value);
  return storage;
}

function mismatch(subject: string, a: Value, b: Value): string {
  for (const value of [a, b]) if (value.kind === 'opaque') return value.reason;
  const both = `${describe(a)} in one place and ${describe(b)} in another`;
  return subject.startsWith('it ') ? `${subject} ${both}` : `its ${subject} ${both}`;
}

function isBoolean(value: Value): boolean {
  return value.kind === 'boolean' || (value.kind === 'constant' && typeof value.value === 'boolean');
}

/** The value as it is now, without cells. */
function toStorable(flow: Flow, value: Value): Value {
  if (value.kind === 'captured') return capturedRecord(flow.fn, value);
  // Its variables may belong to an earlier round of a loop.
  if (value.kind === 'closure') return { kind: 'opaque', reason: 'it chooses between functions' };
  return value.kind === 'object' ? mapFields(value, (field) => toStorable(flow, field)) : value;
}

function mapFields({ isArray, fields }: ObjectValue, map: (field: Value) => Value): ObjectValue {
  const mapped = new Map([...fields].map(([name, field]) => [name, map(load(field))]));
  return { kind: 'object', isArray, fields: mapped, frozen: CHANGES_COPY };
}

/** Fresh locals for a value of this shape. */
function allocate(flow: Flow, shape: Value): Value {
  if (shape.kind === 'number') return number(flow.fn.declare('f64'));
  if (isBoolean(shape)) return boolean(flow.fn.declare('i32'));
  return shape.kind === 'object' ? mapFields(shape, (field) => allocate(flow, field)) : shape;
}

/** False if the value has another shape. */
function store(flow: Flow, storage: Value, value: Value): boolean {
  if (storage.kind === 'number' && value.kind === 'number') {
    flow.fn.set(storage.value as Local<'f64'>, value.value);
    return true;
  }
  if (storage.kind === 'boolean' && isBoolean(value)) {
    flow.fn.set(storage.value as Local<'i32'>, asI32(isTruthy(value)));
    return true;
  }
  if (storage.kind === 'object' && value.kind === 'object') {
    const [ours, theirs] = [[...storage.fields], [...value.fields]];
    return (
      storage.isArray === value.isArray &&
      ours.length === theirs.length &&
      ours.every(([name, field], i) => name === theirs[i][0] && store(flow, load(field), load(theirs[i][1])))
    );
  }
  return storage.kind === 'constant' && value.kind === 'constant'
    ? storage.value === value.value
    : storage === value;
}

function freeze(flow: Flow, value: Value): void {
  if (value.kind !== 'object') return;
  // In a loop, a change that comes before the copy in the text comes after it in the next round.
  if (flow.loops.some(({ made, changed }) => changed.has(value) && !made.has(value))) refuse(CHANGES_COPY);
  value.frozen ??= CHANGES_COPY;
  for (const field of value.fields.values()) if (field.kind !== 'cell') freeze(flow, field);
}
