/*
 * WebAssembly's instructions as functions that build expressions: `f64.add(total, f64.load(at, 8))`.
 * An expression is only code. It runs wherever it is used, and each time; `fn.local` keeps its value.
 */

import { double, signed, unsigned, type Code, type ValueType } from './encoding';

export interface Expression<T extends ValueType = ValueType> {
  readonly type: T;
  readonly code: Code;
}

export type I32 = Expression<'i32'>;
export type I64 = Expression<'i64'>;
export type F64 = Expression<'f64'>;
export type V128 = Expression<'v128'>;

/** A plain number stands for a constant of the type that is wanted. */
export type Input<T extends ValueType> = Expression<T> | number;

/** A store, or a call whose result is not wanted. `fn.do` runs it. */
export interface Effect {
  readonly effect: Code;
}

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];

/** An i64 constant has the range of an i32, and a v128 constant is that double in both lanes. */
export function constant<T extends ValueType>(type: T, value: number): Expression<T> {
  if (type === 'f64') return { type, code: [0x44, double(value)] };
  if (type === 'v128') return { type, code: [simd(12), double(value), double(value)] };
  return { type, code: [type === 'i32' ? 0x41 : 0x42, signed(value | 0)] };
}

export function codeOf<T extends ValueType>(type: T, input: Input<T>): Code {
  return (typeof input === 'number' ? constant(type, input) : input).code;
}

function unary<A extends ValueType, R extends ValueType>(from: A, type: R, opcode: Code) {
  return (a: Input<A>): Expression<R> => ({ type, code: [codeOf(from, a), opcode] });
}

function binary<A extends ValueType, R extends ValueType>(from: A, type: R, opcode: Code) {
  return (a: Input<A>, b: Input<A>): Expression<R> => ({
    type,
    code: [codeOf(from, a), codeOf(from, b), opcode],
  });
}

/** Addresses and offsets are in bytes. The alignment is only a hint, so none is claimed. */
function load<T extends ValueType>(type: T, opcode: Code) {
  return (address: Input<'i32'>, offset = 0): Expression<T> => ({
    type,
    code: [codeOf('i32', address), opcode, 0, unsigned(offset)],
  });
}

function store<T extends ValueType>(type: T, opcode: Code) {
  return (address: Input<'i32'>, value: Input<T>, offset = 0): Effect => ({
    effect: [codeOf('i32', address), codeOf(type, value), opcode, 0, unsigned(offset)],
  });
}

/** Both values are computed, whichever is chosen. */
function select<T extends ValueType>(type: T) {
  return (condition: I32, ifTrue: Input<T>, ifFalse: Input<T>): Expression<T> => ({
    type,
    code: [codeOf(type, ifTrue), codeOf(type, ifFalse), condition.code, 0x1b],
  });
}

const onI32 = (opcode: Code) => binary('i32', 'i32', opcode);
const onI64 = (opcode: Code) => binary('i64', 'i64', opcode);
const onF64 = (opcode: Code) => binary('f64', 'f64', opcode);
const onV128 = (opcode: number) => binary('v128', 'v128', simd(opcode));
const compareF64 = (opcode: Code) => binary('f64', 'i32', opcode);

/** Names that end in S take their operands as signed, and those in U as unsigned. */
export const i32 = {
  const: (value: number) => constant('i32', value),
  load: load('i32', 0x28),
  load8U: load('i32', 0x2d),
  load16U: load('i32', 0x2f),
  store: store('i32', 0x36),
  store8: store('i32', 0x3a),
  store16: store('i32', 0x3b),
  select: select('i32'),
  eqz: unary('i32', 'i32', 0x45),
  eq: onI32(0x46),
  ne: onI32(0x47),
  ltS: onI32(0x48),
  ltU: onI32(0x49),
  gtS: onI32(0x4a),
  gtU: onI32(0x4b),
  leS: onI32(0x4c),
  leU: onI32(0x4d),
  geS: onI32(0x4e),
  geU: onI32(0x4f),
  clz: unary('i32', 'i32', 0x67),
  ctz: unary('i32', 'i32', 0x68),
  popcnt: unary('i32', 'i32', 0x69),
  add: onI32(0x6a),
  sub: onI32(0x6b),
  mul: onI32(0x6c),
  divU: onI32(0x6e),
  remU: onI32(0x70),
  and: onI32(0x71),
  or: onI32(0x72),
  xor: onI32(0x73),
  shl: onI32(0x74),
  shrS: onI32(0x75),
  shrU: onI32(0x76),
  wrap: unary('i64', 'i32', 0xa7),
  /** Saturates, and gives 0 for NaN. */
  truncateS: unary('f64', 'i32', [0xfc, 2]),
  truncateU: unary('f64', 'i32', [0xfc, 3]),
};

export const i64 = {
  const: (value: number) => constant('i64', value),
  load: load('i64', 0x29),
  store: store('i64', 0x37),
  select: select('i64'),
  eqz: unary('i64', 'i32', 0x50),
  eq: binary('i64', 'i32', 0x51),
  ne: binary('i64', 'i32', 0x52),
  ctz: unary('i64', 'i64', 0x7a),
  popcnt: unary('i64', 'i64', 0x7b),
  add: onI64(0x7c),
  sub: onI64(0x7d),
  mul: onI64(0x7e),
  remS: onI64(0x81),
  and: onI64(0x83),
  or: onI64(0x84),
  xor: onI64(0x85),
  shl: onI64(0x86),
  shrU: onI64(0x88),
  extendU: unary('i32', 'i64', 0xad),
  bitsOf: unary('f64', 'i64', 0xbd),
  /** Saturates, and gives 0 for NaN. */
  truncateS: unary('f64', 'i64', [0xfc, 6]),
};

export const f64 = {
  const: (value: number) => constant('f64', value),
  load: load('f64', 0x2b),
  store: store('f64', 0x39),
  select: select('f64'),
  eq: compareF64(0x61),
  ne: compareF64(0x62),
  lt: compareF64(0x63),
  gt: compareF64(0x64),
  le: compareF64(0x65),
  ge: compareF64(0x66),
  abs: unary('f64', 'f64', 0x99),
  neg: unary('f64', 'f64', 0x9a),
  ceil: unary('f64', 'f64', 0x9b),
  floor: unary('f64', 'f64', 0x9c),
  trunc: unary('f64', 'f64', 0x9d),
  sqrt: unary('f64', 'f64', 0x9f),
  add: onF64(0xa0),
  sub: onF64(0xa1),
  mul: onF64(0xa2),
  div: onF64(0xa3),
  copysign: onF64(0xa6),
  /** To the nearest 32-bit float, and back. */
  fround: unary('f64', 'f64', [0xb6, 0xbb]),
  fromI32: unary('i32', 'f64', 0xb7),
  fromU32: unary('i32', 'f64', 0xb8),
  fromI64: unary('i64', 'f64', 0xb9),
  fromBits: unary('i64', 'f64', 0xbf),
};

export const v128 = {
  load: load('v128', simd(0)),
  /** A double into lane 0, and zero into lane 1. */
  load64: load('v128', simd(93)),
  store: store('v128', simd(11)),
  not: unary('v128', 'v128', simd(77)),
  and: onV128(78),
  or: onV128(80),
  xor: onV128(81),
  anyTrue: unary('v128', 'i32', simd(83)),
  bitselect: (mask: V128, ifSet: V128, ifClear: V128): V128 => ({
    type: 'v128',
    code: [ifSet.code, ifClear.code, mask.code, simd(82)],
  }),
};

/** Two doubles side by side. A comparison sets all of a lane's bits, or none. */
export const f64x2 = {
  splat: unary('f64', 'v128', simd(20)),
  lane: (pair: V128, lane: 0 | 1): F64 => ({ type: 'f64', code: [pair.code, simd(33), lane] }),
  withLane: (pair: V128, lane: 0 | 1, value: F64): V128 => ({
    type: 'v128',
    code: [pair.code, value.code, simd(34), lane],
  }),
  /** The sign bits of the lanes, as bits 0 and 1. */
  bitmask: unary('v128', 'i32', simd(196)),
  eq: onV128(71),
  ne: onV128(72),
  lt: onV128(73),
  le: onV128(75),
  neg: unary('v128', 'v128', simd(237)),
  add: onV128(240),
  sub: onV128(241),
  mul: onV128(242),
  div: onV128(243),
  /** `b < a ? b : a` */
  pmin: onV128(246),
  /** `a < b ? b : a` */
  pmax: onV128(247),
};
