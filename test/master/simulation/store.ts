import assert from 'node:assert/strict';
import type { StorageEffect } from '../../../master/machine/protocol';
import { hasEnded, type JobRecord } from '../../../master/machine/record';
import { checkpointFolder, unneededBy } from '../../../shared/store/blob-store';
import type { Epochs } from './epochs';

export interface Blob {
  /** Steps done, and the values by partition. */
  steps: number;
  values: Map<number, number>;
  damaged?: boolean;
}

/** Stands for Redis, and checks after each change what must always hold of its contents. */
export class Store {
  readonly records = new Map<string, JobRecord>();
  readonly folders = new Map<string, Map<string, Blob>>();
  /** The fencing token of the master that took the lease last. */
  token = 0;
  /** Until then, the bytes of blobs cannot be read or written. Records can. */
  awayUntilMs = 0;
  /** Until then, it takes no new folder or blob. */
  fullUntilMs = 0;
  /** The jobs that it has refused for being full. */
  readonly refused = new Set<string>();

  constructor(
    private readonly maxRunningJobs: number,
    private readonly epochs: Epochs,
  ) {}

  /** False when the fence stopped it. As in Redis, only records are fenced. */
  apply(effect: StorageEffect, token: number): boolean {
    if (effect.type === 'save') {
      if (token !== this.token) return false;
      this.checkSave(effect.record);
      const before = this.records.get(effect.record.job.id);
      if (before) this.epochs.saved(before, effect.record);
      this.records.set(effect.record.job.id, effect.record);
    } else if (effect.type === 'openFolder') {
      if (!this.folders.has(effect.folder)) this.folders.set(effect.folder, new Map());
    } else if (effect.type === 'removeFolder') {
      this.folders.delete(effect.folder);
    } else if (effect.type === 'pruneFolder') {
      const folder = this.folders.get(effect.folder);
      for (const name of [...(folder?.keys() ?? [])].filter(unneededBy(effect.keep, effect.epoch))) {
        folder!.delete(name);
      }
    } else {
      assert.fail(`no schedule is long enough for ${effect.type}`);
    }
    for (const record of this.records.values()) this.checkCheckpoint(record);
    return true;
  }

  private checkSave({ job, requestId }: JobRecord): void {
    const before = this.records.get(job.id)?.job;
    if (before) {
      assert(!hasEnded(before), 'a job that has ended changed');
      assert(job.epoch >= before.epoch, 'an epoch went back');
      assert(before.partitions === 0 || before.partitions === job.partitions, 'the partition count changed');
    }
    const others = [...this.records.values()].filter((other) => other.job.id !== job.id);
    assert(!others.some((other) => other.requestId === requestId), 'one request made two jobs');
    const jobs = [job, ...others.map((other) => other.job)];
    const running = jobs.filter((job) => job.startedAtMs > 0 && !hasEnded(job));
    assert(running.length <= this.maxRunningJobs, 'too many jobs run at once');
  }

  private checkCheckpoint({ job, checkpoint }: JobRecord): void {
    if (!checkpoint) return;
    const parts = checkpoint.manifests.map((name) => this.folders.get(checkpointFolder(job.id))?.get(name));
    assert(parts.every(Boolean), 'a blob of the committed checkpoint is missing');
    assert(
      parts.every((part) => part!.steps === checkpoint.position.steps),
      'a checkpoint mixes steps',
    );
    const partitions = parts.flatMap((part) => [...part!.values.keys()]);
    assert.equal(new Set(partitions).size, job.partitions, 'a checkpoint lacks a partition');
  }
}
