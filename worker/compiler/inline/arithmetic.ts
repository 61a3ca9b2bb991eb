// JavaScript's operators, to the bit.

import type { BinaryOperator } from 'acorn';
import type { FunctionBuilder } from '../wasm/function-builder';
import { f64, i32, i64, type F64, type I32 } from '../wasm/instructions';
import type { Condition } from './flow';
import {
  boolean,
  isNullish,
  not,
  number,
  once,
  refuse,
  refuseUse,
  toNumber,
  typeOf,
  type NumberValue,
  type Value,
} from './values';

const ARITHMETIC = { '+': f64.add, '-': f64.sub, '*': f64.mul, '/': f64.div };
const ORDER = { '<': f64.lt, '<=': f64.le, '>': f64.gt, '>=': f64.ge };
const BITWISE = { '&': i32.and, '|': i32.or, '^': i32.xor, '<<': i32.shl, '>>': i32.shrS, '>>>': i32.shrU };

/** Doubles below this fit an i64. */
const I64_LIMIT = 2 ** 63;

const slowRemainder = (a: number, b: number): number => a % b;
const slowInt32 = (a: number): number => a | 0;

export function binary(fn: FunctionBuilder, operator: BinaryOperator, left: Value, right: Value): Value {
  switch (operator) {
    case '===':
    case '==':
      return boolean(equal(left, right, operator === '==='));
    case '!==':
    case '!=':
      return boolean(not(equal(left, right, operator === '!==')));
    case 'in':
    case 'instanceof':
      return refuse(`it uses the operator ${operator}`);
    default:
      return onNumbers(fn, operator, toNumber(left), toNumber(right));
  }
}

type NumberOperator = keyof typeof ARITHMETIC | keyof typeof ORDER | keyof typeof BITWISE | '%' | '**';

function onNumbers(fn: FunctionBuilder, operator: NumberOperator, a: NumberValue, b: NumberValue): Value {
  switch (operator) {
    case '+':
    case '-':
    case '*':
    case '/':
      return number(ARITHMETIC[operator](a.value, b.value));
    case '<':
    case '<=':
    case '>':
    case '>=':
      return boolean(ORDER[operator](a.value, b.value));
    case '%':
      return number(remainder(fn, once(fn, a.value), once(fn, b.value)));
    case '**':
      return power(fn, a, b);
    default:
      return fromInt32(fn, BITWISE[operator](toInt32(fn, a), toInt32(fn, b)), operator === '>>>');
  }
}

function equal(a: Value, b: Value, strictly: boolean): Condition {
  if (isNullish(a) || isNullish(b))
    return isNullish(a) && isNullish(b) && (!strictly || typeOf(a) === typeOf(b));
  if (strictly && typeOf(a) !== typeOf(b)) return false;
  if (a.kind === 'constant' && b.kind === 'constant' && typeOf(a) === typeOf(b)) return a.value === b.value;
  for (const side of [a, b]) if (!['number', 'boolean'].includes(typeOf(side))) refuseUse(side, 'compares');
  return f64.eq(toNumber(a).value, toNumber(b).value);
}

export function power(fn: FunctionBuilder, base: NumberValue, exponent: NumberValue): Value {
  if (exponent.literal !== 2) return number(fn.call(Math.pow, base.value, exponent.value));
  const factor = once(fn, base.value);
  return number(f64.mul(factor, factor));
}

/** Whole numbers are divided here. WebAssembly has no remainder of doubles, so JavaScript does the rest. */
function remainder(fn: FunctionBuilder, a: F64, b: F64): F64 {
  const fits = (x: F64): I32 => i32.and(f64.eq(f64.trunc(x), x), f64.lt(f64.abs(x), I64_LIMIT));
  const result = fn.declare('f64');
  fn.if(
    i32.and(i32.and(fits(a), fits(b)), f64.ne(b, 0)),
    () => fn.set(result, f64.copysign(f64.fromI64(i64.remS(i64.truncateS(a), i64.truncateS(b))), a)),
    () => fn.set(result, fn.call(slowRemainder, a, b)),
  );
  return result;
}

export function toInt32(fn: FunctionBuilder, { value, int32 }: NumberValue): I32 {
  if (int32) return int32;
  const small = fn.local(value);
  fn.if(f64.ge(f64.abs(small), I64_LIMIT), () => fn.set(small, fn.call(slowInt32, small)));
  return i32.wrap(i64.truncateS(small));
}

export function fromInt32(fn: FunctionBuilder, bits: I32, isUnsigned = false): NumberValue {
  const int32 = once(fn, bits);
  return { kind: 'number', value: isUnsigned ? f64.fromU32(int32) : f64.fromI32(int32), int32 };
}
