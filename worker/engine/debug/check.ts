import { copyValue } from '../../../shared/values/copy';
import { isTypedArray } from '../../../shared/values/kinds';
import { sameValue } from '../../../shared/values/same';
import type { Merge } from '../kernels/post';
import { onEdge, onVertex } from '../blame';
import type { AnyEdge, Observer } from './observer';
import { show } from './show';

/** Every call is checked at first, and then one in this many. A prime does not fall in step with the graph. */
const FIRST_CALLS = 2000;
const SAMPLING = 251;
/** Wide enough for sums of 32-bit floats. */
const ROUNDING = 1e-5;

export type Warn = (mistake: string, text: string) => void;

/** Samples an operator's callbacks for the mistakes that make an answer depend on the partitioning. */
export function checker(warn: Warn): Observer {
  return {
    merge: (merge) => {
      const sampled = sampler();
      return (a, b, vertex) => {
        if (sampled()) checkMerge(merge, a, b, vertex, warn);
        return merge(a, b, vertex);
      };
    },
    sendMsg: (sendMsg) => {
      const sampled = sampler();
      return (edge) => (sampled() ? checkSend(sendMsg, edge, warn) : sendMsg(edge));
    },
  };
}

function sampler(): () => boolean {
  let calls = 0;
  return () => calls++ < FIRST_CALLS || calls % SAMPLING === 0;
}

/** It uses only these two messages, because another vertex's might not be fit to merge with them. */
function checkMerge(merge: Merge, a: unknown, b: unknown, vertex: unknown, warn: Warn): void {
  const of = (x: unknown, y: unknown): unknown => merge(copyValue(x), copyValue(y));
  const compare = (law: string, left: string, x: unknown, right: string, y: unknown): void => {
    if (nearlyEqual(x, y, typeof a === 'number' ? Math.abs(a) : 0)) return;
    warn(
      law,
      `mergeMsg is not ${law}, so the result may depend on the partitioning:${onVertex(vertex)}, with ` +
        `a = ${show(a)} and b = ${show(b)}, ${left} is ${show(x)} but ${right} is ${show(y)}`,
    );
  };
  const second = copyValue(b);
  merge(copyValue(a), second);
  if (!sameValue(second, b)) {
    warn(
      'changed second',
      `mergeMsg changes its second argument, and may change only its first:${onVertex(vertex)}, ` +
        `${show(b)} became ${show(second)}`,
    );
  }
  compare('commutative', 'merge(a, b)', of(a, b), 'merge(b, a)', of(b, a));
  compare('associative', 'merge(merge(a, b), b)', of(of(a, b), b), 'merge(a, merge(b, b))', of(a, of(b, b)));
}

function checkSend(sendMsg: (edge: AnyEdge) => unknown, edge: AnyEdge, warn: Warn): unknown {
  const inputs = (['srcAttr', 'dstAttr', 'attr'] as const).flatMap((name) => {
    try {
      return [{ name, before: copyValue(edge[name]) }];
    } catch {
      // The callback does not read this one, so it is not here.
      return [];
    }
  });
  let returned = sendMsg(edge);
  // A generator has not run yet.
  if (Symbol.iterator in Object(returned)) returned = [...(returned as Iterable<unknown>)];
  for (const { name, before } of inputs) {
    if (sameValue(before, edge[name])) continue;
    warn(
      'changed input',
      `sendMsg changes its inputs, which it may only read:${onEdge(edge.srcId, edge.dstId)}, ` +
        `${name} went from ${show(before)} to ${show(edge[name])}`,
    );
  }
  return returned;
}

/** Allows for rounding, and for the order of a Map's, Set's or object's members. */
function nearlyEqual(a: unknown, b: unknown, scale = 0): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a === 'number' && typeof b === 'number') {
    if (Number.isSafeInteger(a) && Number.isSafeInteger(b)) return a === b;
    return Number.isFinite(a - b) && Math.abs(a - b) <= ROUNDING * Math.max(Math.abs(a), Math.abs(b), scale);
  }
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (a instanceof Date) return sameValue(a, b);
  const [left, right] = [a, b].map(membersByKey);
  return (
    left.size === right.size &&
    [...left].every(([key, x]) => right.has(key) && nearlyEqual(x, right.get(key)))
  );
}

function membersByKey(value: object): Map<unknown, unknown> {
  if (value instanceof Map || value instanceof Set) {
    return new Map(Array.from(value.entries(), ([key, x]) => [typeof key === 'object' ? show(key) : key, x]));
  }
  return new Map<unknown, unknown>(isTypedArray(value) ? value.entries() : Object.entries(value));
}
