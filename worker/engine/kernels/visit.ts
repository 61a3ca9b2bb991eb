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
  /** Given if the callback may return an object that is not its own. */
  readonly copyResult: ((result: unknown) => unknown) | undefined;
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
  /** The source does not show what the callback reads. */
  loose: boolean;
}

/** Makes the visitor that hands each edge or triplet to a callback as a plain object, which the callback may keep. */
export function visitKernel({ flipped, gaps, triplets, src: readsSrc, dst: readsDst, loose }: VisitSettings) {
  /** Its own prototype is null, so that what inherits from it still counts as a plain object. */
  const leftOut = Object.create(null, Object.getOwnPropertyDescriptors(Object.prototype));
  for (const name of [...(readsSrc ? [] : ['srcAttr']), ...(readsDst ? [] : ['dstAttr'])]) {
    throwWhenRead(leftOut, name, () => new Error(`it reads ${name}, which its tripletFields leave out`));
  }

  function throwWhenRead(object: object, name: string, error: () => Error): void {
    const get = (): never => {
      throw error();
    };
    Object.defineProperty(object, name, { get });
  }

  function edgeOf(srcId: unknown, dstId: unknown, attr: unknown, srcAttr: unknown, dstAttr: unknown): object {
    if (!triplets) return { srcId, dstId, attr };
    if (!loose || (readsSrc && readsDst)) return { srcId, dstId, attr, srcAttr, dstAttr };
    if (readsSrc) return { __proto__: leftOut, srcId, dstId, attr, srcAttr };
    if (readsDst) return { __proto__: leftOut, srcId, dstId, attr, dstAttr };
    return { __proto__: leftOut, srcId, dstId, attr };
  }

  class Visitor implements EdgeVisitor {
    constructor(readonly frame: VisitFrame) {}

    visit(row: number, neighbor: number, edge: number): void {
      const { frame } = this;
      const { ids, readValue, readAttr, only, callback, copyResult } = frame;
      if (only !== undefined && only[edge] === 0) return;
      const src = flipped ? row : neighbor;
      const dst = flipped ? neighbor : row;
      const attr = readAttr(edge);
      const srcAttr = readsSrc ? readValue(src) : undefined;
      const dstAttr = readsDst ? readValue(dst) : undefined;
      const given = edgeOf(ids[src], ids[dst], attr, srcAttr, dstAttr);
      if (gaps && attr !== attr) {
        if (!loose) throw frame.missingWeightError();
        throwWhenRead(given, 'attr', frame.missingWeightError);
      }
      try {
        let result = callback(given as never);
        if (typeof result === 'object' && copyResult) result = copyResult(result);
        frame.take(result, edge, src, dst);
      } catch (error) {
        throw frame.blame(error, src, dst);
      }
    }
  }

  return (frame: VisitFrame): EdgeVisitor => new Visitor(frame);
}
