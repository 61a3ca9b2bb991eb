/*
 * Graphs are immutable, but their values are ordinary objects, and later graphs share them. So a callback must not
 * get to change one, nor put in one that it can change later. The reader of callbacks says where neither can happen.
 */

import { JobError } from '../../shared/errors';
import type { Column } from '../../shared/values/column';
import { copyWith } from '../../shared/values/copy';
import { fingerprint } from '../../shared/values/fingerprint';
import { isPlainObject, isTypedArray } from '../../shared/values/kinds';
import { sameValue } from '../../shared/values/same';
import { effectsOf } from '../compiler/effects';
import { readerOf, type Reader, type Values } from '../storage/values';
import { showId } from './blame';

/** What cannot travel is left as it is, and refused only if it has to. So is what is `shared`. */
function privateCopy<T>(value: T, shared?: Set<unknown>): T {
  return copyWith(value, (object) => {
    if (shared?.has(object)) return object;
    if (Buffer.isBuffer(object)) return Buffer.from(object);
    if (Array.isArray(object) || isPlainObject(object) || isTypedArray(object)) return undefined;
    return object instanceof Map || object instanceof Set || object instanceof Date ? undefined : object;
  });
}

/** The objects among some values and their fields. */
function objectsIn(values: unknown[]): Set<unknown> {
  const objects = new Set<unknown>();
  for (const value of values) {
    if (typeof value !== 'object' || value === null) continue;
    objects.add(value);
    if (!isPlainObject(value)) continue;
    for (const key in value) if (typeof value[key] === 'object') objects.add(value[key]);
  }
  return objects;
}

/**
 * Copies a callback's results, apart from the graph's own objects in them, which never change. A callback that
 * returns one unchanged object again and again gets one copy of it.
 */
function resultCopier(): (result: unknown, ofTheGraph?: Set<unknown>) => unknown {
  let original: unknown;
  let copy: unknown;
  return (result, ofTheGraph) => {
    if (result !== original || !sameValue(result, copy)) copy = privateCopy(result, ofTheGraph);
    original = result;
    return copy;
  };
}

/** For a callback on edges, whose ends have these values. */
export function edgeResultCopier(values: Values): (result: unknown) => unknown {
  const copy = resultCopier();
  let ofTheGraph: Set<unknown> | undefined;
  return (result) => copy(result, (ofTheGraph ??= objectsIn(Array.isArray(values) ? values : [])));
}

/** For a callback on vertices: it works on copies if it may change its arguments, and its results are its own. */
export function isolated<Args extends unknown[], Result>(
  callback: (...args: Args) => Result,
): (...args: Args) => Result {
  const { mayChange, mayShareCaptured } = effectsOf(callback);
  if (!mayChange && !mayShareCaptured) return callback;
  const own = resultCopier();
  return (...args) => {
    if (mayChange)
      for (let i = 0; i < args.length; i++) if (typeof args[i] === 'object') args[i] = privateCopy(args[i]);
    const result = callback(...args);
    return typeof result === 'object'
      ? (own(result, mayChange ? undefined : objectsIn(args)) as Result)
      : result;
  };
}

/** Gives each edge's callback a copy of its attr. */
export function copyingReader(read: Reader): Reader {
  let lastEdge = -1;
  let copy: unknown;
  return (edge) => {
    if (edge !== lastEdge) copy = privateCopy(read(edge));
    lastEdge = edge;
    return copy;
  };
}

/**
 * A vertex's value is read by all its edges, and a copy for each would cost its size times its degree. So it is
 * lent, and checked once after the last edge.
 */
export class LentValues {
  readonly read: Reader;
  private readonly lent: { slot: number; before: number }[] = [];

  /** Unboxed values are made anew for each read, and need no watching. */
  constructor(
    private readonly values: Values,
    mayChange: boolean,
  ) {
    this.read = mayChange && Array.isArray(values) ? this.watchingReader(values) : readerOf(values);
  }

  /** The error, if the callback has changed a value. */
  damage(callback: string, ids: Column): JobError | undefined {
    const values = this.values as unknown[];
    const changed = this.lent.find(({ slot, before }) => fingerprint(values[slot]) !== before);
    return (
      changed &&
      new JobError(
        `${callback} changed the value of vertex ${showId(ids[changed.slot])}, which all its edges share: ` +
          'change a copy of srcAttr or dstAttr instead',
      )
    );
  }

  private watchingReader(values: unknown[]): Reader {
    const isLent = new Uint8Array(values.length);
    return (slot) => {
      const value = values[slot];
      if (typeof value === 'object' && isLent[slot] === 0) {
        isLent[slot] = 1;
        this.lent.push({ slot, before: fingerprint(value) });
      }
      return value;
    };
  }
}
