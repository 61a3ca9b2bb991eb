import type { RunState } from '../../engine/run';

/**
 * Covers the manifest and the layout of what it names: stages, program states and answers.
 * test/worker/engine holds a checkpoint of each version, which every later release must resume.
 */
export const CHECKPOINT_VERSION = 1;

/** One partition's part of a stage. Stages share their large fields, and each is stored once. */
export interface StoredPart {
  inline: Record<string, unknown>;
  /** The blob of each field that is an object. */
  blobs: Record<string, string>;
}

export interface StoredPartition {
  /** By stage number. */
  stages: Map<number, StoredPart>;
  /** The blob of the interrupted run's state. */
  state?: string;
}

/** What one task saved. A checkpoint is the manifests of all tasks of its epoch. */
export interface Manifest {
  version: number;
  runs: number;
  stoppedBy: string;
  /** Blobs of answers, oldest first. One task has them all. */
  answers: string[];
  interrupted?: { chain: string; ended: RunState['ended'] };
  partitions: Map<number, StoredPartition>;
}
