import type { GraphSink, ShareSummary } from './graph-input';
import type { ColumnTypes } from './table/column-types';
import type { ColumnChoice } from './table/evidence/choose';

/** A part of a file, in fractions of its size. */
export interface Slice {
  from: number;
  to: number;
}

export const WHOLE_FILE: Slice = { from: 0, to: 1 };

export const EMPTY_WEIGHT = 'the weight is empty, and this job reads weights';

/** One edge file or vertex file whose layout is known. */
export interface GraphFile {
  /** Format, encoding and columns, for the user. */
  description: string;
  /** Doubts about the layout. */
  warnings: string[];
  /** The names in the header of a delimited file, for later parts of the same input. */
  header?: string[];
  /** Passes over the whole file, for one whose records have columns of no stated type. */
  surveyTypes?(types: ColumnTypes): Promise<void>;
  read(slice: Slice, reading: Reading): Promise<void>;
}

export interface EdgeFile extends GraphFile {
  /** The file says so itself. */
  undirected: boolean;
  weighted: boolean;
  isAdjacency?: boolean;
  /** For a table whose cells have types: an end is text, even if that is all digits. */
  hasTextEnds?: boolean;
  /** For a table: which columns are read. */
  choice?: ColumnChoice;
  /** How many edges the file says it gives. */
  declaredEdges?: number;
  /** The same, in a format whose files do not all keep to their count. Any of these numbers would fit. */
  likelyEdges?: number[];
  /** The ids of its first rows, which help to make sense of a vertex file. */
  sampleIds: Set<string>;
}

export interface Reading {
  sink: GraphSink;
  summary: ShareSummary;
  types: ColumnTypes;
  skipBadRows: boolean;
  /** The job is known to read weights, so a row without one is a bad row. */
  needsWeights: boolean;
}
