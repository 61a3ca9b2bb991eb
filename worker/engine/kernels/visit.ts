import type { Column } from '../../../shared/values/column';
import type { Reader } from '../../storage/values';
import type { EdgeVisitor } from './edge-loop';

/** One block's visit. */
export interface VisitFrame {
  readonly ids: Column;
  readonly readValue: Reader;
  readonly readAttr: Reader;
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

/** Makes the visitor that hands each edge or triplet to a callback as a plain object, which the callback may keep. */
export function visitKernel({ flipped, gaps, triplets, src: readsSrc, dst: readsDst }: VisitSettings) {
  class Visitor implements EdgeVisitor {
    constructor(readonly frame: VisitFrame) {}

    visit(row: number, neighbor: number, edge: number): void {
      const { frame } = this;
      const { ids, readValue, readAttr, only, callback } = frame;
      if (only !== undefined && only[edge] === 0) return;
      const src = flipped ? row : neighbor;
      const dst = flipped ? neighbor : row;
      const attr = readAttr(edge);
      if (gaps && attr !== attr) throw frame.missingWeightError();
      const srcId = ids[src];
      const dstId = ids[dst];
      const srcAttr = readsSrc ? readValue(src) : undefined;
      const dstAttr = readsDst ? readValue(dst) : undefined;
      try {
        const given = triplets ? { srcId, dstId, attr, srcAttr, dstAttr } : { srcId, dstId, attr };
        frame.take(callback(given as never), edge, src, dst);
      } catch (error) {
        throw frame.blame(error, src, dst);
      }
    }
  }

  return (frame: VisitFrame): EdgeVisitor => new Visitor(frame);
}
