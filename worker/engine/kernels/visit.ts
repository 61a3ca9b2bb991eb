import type { Column } from '../../../shared/values/column';

export interface VisitFrame {
  readonly offsets: Uint32Array;
  readonly columns: Uint32Array;
  readonly ids: Column;
  readonly values: Column;
  readonly attrs: Column | undefined;
  /** When given, edges whose flag is 0 are passed over. */
  readonly only: Uint8Array | undefined;
  readonly callback: (row: never) => unknown;
  readonly take: (result: unknown, edge: number, src: number, dst: number) => void;
  blame(error: unknown, src: number, dst: number): Error;
  missingWeightError(): Error;
}

export interface VisitSettings {
  flipped: boolean;
  /** Some weights were empty, and the callback may read them. */
  gaps: boolean;
  triplets: boolean;
  src: boolean;
  dst: boolean;
}

/** Hands each edge or triplet to a callback as a plain object, which the callback may keep. */
export function visitKernel({ flipped, gaps, triplets, src: readsSrc, dst: readsDst }: VisitSettings) {
  function visit(frame: VisitFrame, edge: number, src: number, dst: number): void {
    const { ids, values, attrs, callback } = frame;
    const attr = attrs === undefined ? 1 : attrs[edge];
    if (gaps && attr !== attr) throw frame.missingWeightError();
    const srcId = ids[src];
    const dstId = ids[dst];
    const srcAttr = readsSrc ? values[src] : undefined;
    const dstAttr = readsDst ? values[dst] : undefined;
    try {
      const row = triplets ? { srcId, dstId, attr, srcAttr, dstAttr } : { srcId, dstId, attr };
      frame.take(callback(row as never), edge, src, dst);
    } catch (error) {
      throw frame.blame(error, src, dst);
    }
  }

  return function visitRows(frame: VisitFrame): void {
    const { offsets, columns, only } = frame;
    for (let row = 0; row < offsets.length - 1; row++) {
      for (let edge = offsets[row]; edge < offsets[row + 1]; edge++) {
        if (only !== undefined && only[edge] === 0) continue;
        visit(frame, edge, flipped ? row : columns[edge], flipped ? columns[edge] : row);
      }
    }
  };
}
