// The built-in functions that compiled code may call. They are known by identity, so a shadowed `Math` is not Math.

import type { FunctionBuilder } from '../wasm/function-builder';
import { f64, f64x2, i32, i64, v128, type F64, type I32, type V128 } from '../wasm/instructions';
import { binary, fromInt32, power, toInt32 } from './arithmetic';
import { boolean, isTruthy, literal, NOTHING, number, once, toNumber, typeOf, type Value } from './values';

export type BuiltIn = (fn: FunctionBuilder, args: Value[]) => Value;

/** WebAssembly has no instruction for these, so the very same function is called. */
const IMPORTED = `acos acosh asin asinh atan atan2 atanh cbrt cos cosh exp expm1 hypot log log10 log1p log2
  sin sinh tan tanh`.split(/\s+/) as 'hypot'[];

/**
 * V8's own `f64.min` takes several branches. `pmin` takes none, but gives its first operand for a NaN or for two
 * zeros; with the bits of both orders together, NaN and −0 win as they should.
 */
function lanewiseMin(fn: FunctionBuilder, a: V128, b: V128): V128 {
  [a, b] = [once(fn, a), once(fn, b)];
  return v128.or(f64x2.pmin(a, b), f64x2.pmin(b, a));
}

function lanewiseMax(fn: FunctionBuilder, a: V128, b: V128): V128 {
  return f64x2.neg(lanewiseMin(fn, f64x2.neg(a), f64x2.neg(b)));
}

function extreme(ofTwo: typeof lanewiseMin, ofNone: number): BuiltIn {
  return (fn, args) => {
    if (args.length === 0) return literal(ofNone);
    const lanes = args.map((arg) => f64x2.splat(toNumber(arg).value));
    return number(
      f64x2.lane(
        lanes.reduce((a, b) => ofTwo(fn, a, b)),
        0,
      ),
    );
  };
}

function ofNumber(compute: (x: F64, fn: FunctionBuilder) => F64): BuiltIn {
  return (fn, [x = NOTHING]) => number(compute(once(fn, toNumber(x).value), fn));
}

/** Halves go up. `floor(x + 0.5)` would be wrong just below 0.5, and for −0. */
function round(x: F64, fn: FunctionBuilder): F64 {
  const up = fn.local(f64.ceil(x));
  return f64.sub(up, f64.fromI32(f64.gt(f64.sub(up, 0.5), x)));
}

const isFiniteNumber = (x: F64): I32 => f64.lt(f64.abs(x), Infinity);
const isNaNumber = (x: F64): I32 => f64.ne(x, x);
const isWhole = (x: F64): I32 => f64.eq(f64.trunc(x), x);

/** The global tests turn their argument into a number, and those of `Number` do not. */
function test(holds: (x: F64) => I32, converts = false): BuiltIn {
  return (fn, [x = NOTHING]) =>
    boolean((converts || typeOf(x) === 'number') && holds(once(fn, toNumber(x).value)));
}

function sameNumber(fn: FunctionBuilder, pair: Value[]): Value {
  const [a, b] = pair.map((side) => once(fn, toNumber(side).value));
  return boolean(i32.or(i64.eq(i64.bitsOf(a), i64.bitsOf(b)), i32.and(isNaNumber(a), isNaNumber(b))));
}

export const BUILT_INS = new Map<unknown, BuiltIn>([
  [Math.min, extreme(lanewiseMin, Infinity)],
  [Math.max, extreme(lanewiseMax, -Infinity)],
  [Math.abs, ofNumber(f64.abs)],
  [Math.ceil, ofNumber(f64.ceil)],
  [Math.floor, ofNumber(f64.floor)],
  [Math.trunc, ofNumber(f64.trunc)],
  [Math.sqrt, ofNumber(f64.sqrt)],
  [Math.fround, ofNumber(f64.fround)],
  [Math.round, ofNumber(round)],
  [Math.sign, ofNumber((x) => f64.select(f64.gt(f64.abs(x), 0), f64.copysign(1, x), x))],
  [Math.pow, (fn, [a = NOTHING, b = NOTHING]) => power(fn, toNumber(a), toNumber(b))],
  [Math.clz32, (fn, [x = NOTHING]) => fromInt32(fn, i32.clz(toInt32(fn, toNumber(x))))],
  [
    Math.imul,
    (fn, [a = NOTHING, b = NOTHING]) =>
      fromInt32(fn, i32.mul(toInt32(fn, toNumber(a)), toInt32(fn, toNumber(b)))),
  ],
  ...IMPORTED.map((name): [unknown, BuiltIn] => {
    const callee = Math[name];
    return [callee, (fn, args) => number(fn.call(callee, ...args.map((arg) => toNumber(arg).value)))];
  }),
  [isFinite, test(isFiniteNumber, true)],
  [isNaN, test(isNaNumber, true)],
  [Number.isFinite, test(isFiniteNumber)],
  [Number.isNaN, test(isNaNumber)],
  [Number.isInteger, test((x) => i32.and(isWhole(x), isFiniteNumber(x)))],
  [Number.isSafeInteger, test((x) => i32.and(isWhole(x), f64.le(f64.abs(x), Number.MAX_SAFE_INTEGER)))],
  [Number, (_fn, [x = literal(0)]) => toNumber(x)],
  [Boolean, (_fn, [x = NOTHING]) => boolean(isTruthy(x))],
  [
    Object.is,
    (fn, [a = NOTHING, b = NOTHING]) =>
      typeOf(a) === 'number' && typeOf(b) === 'number' ? sameNumber(fn, [a, b]) : binary(fn, '===', a, b),
  ],
]);
