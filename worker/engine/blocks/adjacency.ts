// A share's edges as one array in either direction.
import type { Column } from '../../../shared/values/column';
import type { EdgeRows } from '../../storage/blocks';
import { countInto, everyIndex, startsOf } from '../../storage/index-set';
import { rowLengths } from '../../storage/row-index';
import { joined } from './columns';

/** The slot `s` has the edges `offsets[s]..offsets[s + 1]`. */
export interface Matrix {
  offsets: Uint32Array;
  neighbors: Uint32Array;
  attrs?: Column;
}

export type RowsWithAttrs = EdgeRows & { attrs?: Column };

export function asBlock({ offsets, neighbors, attrs }: Matrix): RowsWithAttrs {
  return { rows: everyIndex(offsets.length - 1), ends: offsets.subarray(1), neighbors, attrs };
}

export function matrixOf(blocks: readonly RowsWithAttrs[], slotCount: number, hasAttrs: boolean): Matrix {
  const all = <C extends Column | Uint32Array>(of: (block: RowsWithAttrs) => C, whenEmpty: C): C =>
    joined(blocks.map(of), whenEmpty);
  return {
    offsets: startsOf(rowLengths(blocks, slotCount)),
    neighbors: all((block) => block.neighbors, new Uint32Array(0)),
    attrs: hasAttrs ? all((block) => block.attrs!, new Float64Array(0)) : undefined,
  };
}

/** With rows and neighbors swapped. */
export function transposed(blocks: readonly RowsWithAttrs[], slotCount: number, hasAttrs: boolean): Matrix {
  const counts = new Uint32Array(slotCount);
  for (const { neighbors } of blocks) countInto(counts, neighbors);
  const offsets = startsOf(counts);
  const edgeCount = offsets[slotCount];
  const isBoxed = blocks.some(({ attrs }) => Array.isArray(attrs));
  const matrix = {
    offsets,
    neighbors: new Uint32Array(edgeCount),
    attrs: hasAttrs ? attrsFor(edgeCount, isBoxed) : undefined,
  };
  const next = offsets.slice();
  for (const block of blocks) appendTransposed(block, next, matrix);
  return matrix;
}

export function attrsFor(edgeCount: number, isBoxed: boolean): Column {
  return isBoxed ? new Array<unknown>(edgeCount).fill(undefined) : new Float64Array(edgeCount);
}

// These two add a block's edges to a matrix that is being filled. `next` has the first free edge of each row.

export function appendRows(
  { rows, ends, neighbors, attrs }: RowsWithAttrs,
  next: Uint32Array,
  matrix: Matrix,
): void {
  const { neighbors: into, attrs: intoAttrs } = matrix;
  for (let i = 0, edge = 0; i < rows.length; i++) {
    let at = next[rows[i]];
    for (const end = ends[i]; edge < end; edge++, at++) {
      into[at] = neighbors[edge];
      if (intoAttrs) intoAttrs[at] = attrs![edge];
    }
    next[rows[i]] = at;
  }
}

export function appendTransposed(block: RowsWithAttrs, next: Uint32Array, matrix: Matrix): void {
  const { rows, ends, neighbors, attrs } = block;
  const { neighbors: into, attrs: intoAttrs } = matrix;
  for (let i = 0, edge = 0; i < rows.length; i++) {
    for (const row = rows[i], end = ends[i]; edge < end; edge++) {
      const at = next[neighbors[edge]]++;
      into[at] = row;
      if (intoAttrs) intoAttrs[at] = attrs![edge];
    }
  }
}
