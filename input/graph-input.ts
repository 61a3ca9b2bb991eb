import type { VertexRecord } from '../shared/api/job';
import type { Column } from '../shared/values/column';

/**
 * Ids as read. Plainly written safe integers may come as numbers. Anything may come as text: UTF-8 bytes, where
 * id `i` is `bytes[starts[i]..ends[i]]`, so that the loader can look ids up without making strings.
 */
export type IdBatch = Float64Array | TextIds;

export interface TextIds {
  bytes: Uint8Array;
  starts: Uint32Array;
  ends: Uint32Array;
}

/** Receives rows in file order. It keeps no array of a batch, so a reader may reuse them. */
export interface GraphSink {
  /** `attrs` is absent when the file has no weights. An empty weight is NaN. */
  edges(count: number, src: IdBatch, dst: IdBatch, attrs?: Column): void;
  /** `records` is absent for vertices that are only declared, as in an adjacency list. */
  vertices(count: number, ids: IdBatch, records?: (VertexRecord | undefined)[]): void;
  /** Bytes read since the last call. */
  advance(bytes: number): void;
}

export interface ShareSummary {
  /** The error, with file and line, for a job that reads weights; set if this share has an empty one. */
  missingWeight?: string;
  warnings: string[];
  /** Warnings about rows, by kind. Of each kind, only the input's first is shown. */
  remarks?: Record<string, string>;
  skippedRows?: number;
}

/** One summary for the shares' summaries, which come in order. All that is to be said is in its warnings. */
export function joinSummaries(shares: ShareSummary[]): ShareSummary & { skippedRows: number } {
  const remarks: Record<string, string> = {};
  for (const share of shares) for (const kind in share.remarks) remarks[kind] ??= share.remarks[kind];
  const skippedRows = shares.reduce((sum, share) => sum + (share.skippedRows ?? 0), 0);
  if (skippedRows === 1) remarks.skipped = `1 row skipped: ${remarks.skipped}`;
  if (skippedRows > 1) remarks.skipped = `${skippedRows} rows skipped; the first is ${remarks.skipped}`;
  return {
    missingWeight: shares.find((share) => share.missingWeight)?.missingWeight,
    warnings: [...new Set(shares.flatMap((share) => share.warnings)), ...Object.values(remarks)],
    skippedRows,
  };
}

/** A job's input files, found and sniffed. Every worker opens the same input and comes to the same view. */
export interface GraphInput {
  /** How the files are read (format, encoding, columns, direction), as one line for the user. */
  description: string;
  /** Changes when a file does. */
  fingerprint: string;
  totalBytes: number;
  /** Asked for, or declared by the file. The loader adds the reverse edges. */
  undirected: boolean;
  /** The edges carry numbers from the file. */
  weighted: boolean;
  /** Every id is text, exactly as it is written. */
  stringIds?: boolean;
  /** The loader drops loops, and keeps only the lightest of parallel edges. */
  simple: boolean;
  /** The loader drops lighter edges, and keeps their ends as vertices. Set only if the edges have weights. */
  minWeight?: number;
  /**
   * Reads one of `shares` parts of the edge files and the vertex files. The parts, in order, hold every row
   * once and in file order. Throws InputError, with file and line, at the part's first bad row.
   */
  readShare(share: number, shares: number, sink: GraphSink): Promise<ShareSummary>;
  /**
   * Takes the edges that all shares read or skipped. If the file declares another number, throws InputError or, where
   * the format is loose about it, returns a warning.
   */
  checkEdgeCount(edges: number): string | undefined;
}
