import type { Column } from '../values/column';
import { decodeValue } from '../values/decode';
import { encodeValue } from '../values/encode';

/** Consecutive rows of a result: one column for each name in the result's shape, all of one length. */
export type ResultChunk = Column[];

export type ResultChunks = AsyncIterable<ResultChunk> | Iterable<ResultChunk>;

export const encodeChunk: (chunk: ResultChunk) => Uint8Array[] = encodeValue;
export const decodeChunk: (bytes: Buffer) => ResultChunk = decodeValue;
