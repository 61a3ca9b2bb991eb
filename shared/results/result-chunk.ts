import type { Column } from '../values/column';

/** Consecutive rows of a result: one column for each name in the result's shape, all of one length. */
export type ResultChunk = Column[];
