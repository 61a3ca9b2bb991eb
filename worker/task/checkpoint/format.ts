/*
 * Version 2 of checkpoints. The manifest and every blob that it names is one value in the encoding of shared/values.
 * These types share nothing with those in memory, so that a change there cannot change what is stored unnoticed.
 * A change here needs a new version, a reader for this one beside version-1.ts, and a fixture in test/worker/engine.
 * Named graphs use the forms of an index, vertices and edges too.
 */
export const CHECKPOINT_VERSION = 2;

/** The name of a blob that holds a `Content`. */
export type Blob<Content> = string & { readonly content?: Content };

/** What one thread saved. A checkpoint is the manifests of all threads of its epoch. */
export interface Manifest {
  version: typeof CHECKPOINT_VERSION;
  /** How many runs had ended, and why the last one did. */
  runs: number;
  stoppedBy: string;
  /** Oldest first. One thread has them all. */
  answers: Blob<StoredAnswer[]>[];
  /** The stages from which those that were left out can be computed. */
  base: number[];
  interrupted?: { stage: number; chain: string; ended: StoredSummary };
  /** The job began on release 0.1.0, whose built-ins were all Pregel programs. */
  beganInPregel?: true;
  partitions: Map<number, StoredPartition>;
}

export interface StoredAnswer {
  chain: string;
  bytes: Uint8Array;
}

export interface StoredSummary {
  superstep: number;
  activeMessages: number;
  aggregated: Record<string, unknown>;
}

export interface StoredPartition {
  /** By stage number. Stages share their blobs, as they share memory. */
  stages: Map<number, StoredPart>;
  /** Of the interrupted run. */
  state?: Blob<StoredRunState>;
  /** The graph as that run has changed it. Its values are in the state. */
  mutated?: StoredMutations;
}

export type StoredPart = StoredIndex | StoredVertices | StoredEdges | StoredTable;

export interface StoredIndex {
  kind: 'index';
  ids: Blob<StoredValues>;
  idKind: string;
  stride: number;
  spellings?: Blob<{ written: string[]; ids: string[] }>;
  undirected?: boolean;
}

export interface StoredVertices {
  kind: 'vertices';
  values: Blob<StoredValues>;
  present?: Blob<Uint8Array>;
  /** Of the run that left these values. */
  summary?: Blob<StoredSummary & { stoppedBy: string }>;
  /** Absent when it is that of stage 0. */
  index?: StoredIndex;
  /** Of an operator that made both vertices and edges. */
  edges?: StoredEdges;
}

export interface StoredMutations {
  index?: StoredIndex;
  edges: StoredEdges;
  present?: Blob<Uint8Array>;
  removed?: Blob<Uint8Array>;
}

export interface StoredTable {
  kind: 'table';
  /** As storage/row-store.ts lays them out. */
  pages: Blob<Uint8Array[]>[];
}

export interface StoredEdges {
  kind: 'edges';
  /** The words of each block, as storage/blocks.ts lays them out. */
  blocks: Blob<Uint32Array[]>[];
  /** For each block. */
  attrs?: Blob<StoredValues[]>[];
  slots: Blob<{ numbers: Uint32Array; starts: Uint32Array; counts: Uint32Array }>;
  slotIds: Blob<StoredValues>;
  links: Blob<StoredLinks>;
  flipped: boolean;
  missingWeight?: string;
  /** Absent when it is that of stage 0. */
  index?: StoredIndex;
}

/** What partitions must work out together. It takes a few bytes for each vertex, and none for each edge. */
export interface StoredLinks {
  strategy: string;
  routes: { vertices: Uint32Array; sides: Uint8Array }[];
  rowDegrees: Uint32Array;
  neighborDegrees: Uint32Array;
  neighborCounts: Uint32Array;
}

export type StoredValues =
  | { form: 'numbers'; numbers: Float64Array }
  | { form: 'records'; fields: string[]; columns: Float64Array[] }
  | { form: 'any'; values: unknown[] };

export type StoredRunState = StoredVertexState | StoredBlockState;

export interface StoredBlockState {
  /** Which of the program's steps runs next. */
  step: number;
  /** As the program made it. */
  state: unknown;
}

export interface StoredVertexState {
  values: StoredValues;
  /** The vertices that have a message waiting, and their messages. */
  receivers: Uint32Array;
  messages: StoredValues;
  /** In `compute`, those that have not voted to halt. */
  awake?: Uint32Array;
}
