// Moves the entries of a block program's columns, which may be any typed array or a plain one.
import type { Column } from '../../../shared/api/blocks';
import { boxedColumn } from '../../../shared/values/column';
import { copyValue } from '../../../shared/values/copy';
import { specialize } from '../kernels/specialize';

/** A loop that has met more than four kinds of array is ten times slower, so each kind gets a copy of these. */
function columnKernel() {
  return {
    pick(from: Column, positions: Uint32Array, into: Column): void {
      for (let i = 0; i < positions.length; i++) into[i] = from[positions[i]];
    },
    put(into: Column, positions: Uint32Array, from: Column): void {
      for (let i = 0; i < positions.length; i++) into[positions[i]] = from[i];
    },
  };
}

function kernelFor(column: Column): ReturnType<typeof columnKernel> {
  return specialize(columnKernel, column.constructor.name);
}

export function columnLike<C extends Column>(column: C, length: number): C {
  return Array.isArray(column)
    ? (boxedColumn(length) as C)
    : new (column.constructor as new (length: number) => C)(length);
}

/** Copies of the entries at the positions. */
export function picked<C extends Column>(column: C, positions: Uint32Array): C {
  const result = columnLike(column, positions.length);
  kernelFor(column).pick(column, positions, result);
  return Array.isArray(result) ? copyValue(result) : result;
}

export function putAt(column: Column, positions: Uint32Array, values: Column): void {
  kernelFor(column).put(column, positions, values);
}

/** The parts end to end, in new memory. They stay a typed array if all that have entries are of one kind. */
export function joined<C extends Column>(parts: readonly C[], whenEmpty: C): C {
  const filled = parts.filter(({ length }) => length > 0);
  const [like = whenEmpty] = filled;
  if (Array.isArray(like) || filled.some((part) => part.constructor.name !== like.constructor.name))
    return filled.flatMap((part) => Array.from(part as ArrayLike<unknown>)) as C;
  const length = filled.reduce((total, part) => total + part.length, 0);
  const result = columnLike(like, length) as Float64Array;
  filled.reduce((at, part) => (result.set(part as Float64Array, at), at + part.length), 0);
  return result as C;
}

/** The entries from `start` up to `end`, for sending. */
export function stretchOf<C extends Column>(column: C, start: number, end: number): C {
  return (Array.isArray(column) ? column.slice(start, end) : column.subarray(start, end)) as C;
}
