import { ClusterError } from '../../../shared/errors';
import type { Saved } from '../../../shared/rpc/generated/superstep/cluster/v1/Saved';
import { checkpointFolder, type BlobStore } from '../../../shared/store/blob-store';
import { decodeValue } from '../../../shared/values/decode';
import { byteLength, encodeValue } from '../../../shared/values/encode';
import { estimateBytes } from '../../../shared/values/size';
import type { Part, StageParts } from '../../operators/stages';
import type { ProgramState } from '../../engine/program';
import type { Answer, History, Past } from '../../operators/history';
import { CHECKPOINT_VERSION, type Manifest, type StoredPart, type StoredPartition } from './manifest';

/**
 * Writes and reads one task's part of checkpoints. A checkpoint is everything that the job could still use: the
 * answers of its actions, its computed stages, and the state of the run that is under way.
 */
export class Checkpoints {
  private readonly folder: string;
  /** Stages never change, so what is stored stays valid. That is why edges are written only once. */
  private readonly stored = new WeakMap<object, string>();
  private answers: string[] = [];
  private blobsWritten = 0;
  private bytesWritten = 0;

  constructor(
    private readonly store: BlobStore,
    private readonly task: { job: string; epoch: number },
    /** The partitions that this task holds. */
    private readonly held: number[],
  ) {
    this.folder = checkpointFolder(task.job);
  }

  get keepsAnswers(): boolean {
    return this.held[0] === 0;
  }

  unsavedBytes(stages: StageParts): number {
    const fields = new Set([...stages.values()].flat().flatMap((part) => Object.values(part)));
    let bytes = 0;
    for (const field of fields) if (isObject(field) && !this.stored.has(field)) bytes += estimateBytes(field);
    return bytes;
  }

  async save(stages: StageParts, history: History, run?: Past['interrupted']): Promise<Saved> {
    this.bytesWritten = 0;
    if (history.unsaved.length > 0) this.answers.push(await this.put(history.takeUnsaved()));
    const blobs = new Set(this.answers);
    const partitions = new Map<number, StoredPartition>();
    for (const [i, partition] of this.held.entries()) {
      const stored: StoredPartition = { stages: new Map(), state: run && (await this.put(run.states[i])) };
      if (stored.state) blobs.add(stored.state);
      for (const [stage, parts] of stages) stored.stages.set(stage, await this.savePart(parts[i], blobs));
      partitions.set(partition, stored);
    }
    const manifest = await this.put({
      version: CHECKPOINT_VERSION,
      runs: history.runs,
      stoppedBy: history.stoppedBy,
      answers: this.answers,
      interrupted: run && { chain: run.chain, ended: run.ended },
      partitions,
    } satisfies Manifest);
    return { manifests: [manifest], blobs: [...blobs, manifest], bytesWritten: this.bytesWritten };
  }

  async restore(manifestNames: string[]): Promise<{ stages: StageParts; past: Past }> {
    const manifests = await Promise.all(manifestNames.map((name) => this.get<Manifest>(name)));
    const [{ version, runs, stoppedBy, interrupted }] = manifests;
    if (version !== CHECKPOINT_VERSION) {
      throw new ClusterError(
        `the job's checkpoint has format ${version}, which this release cannot read: upgrade it`,
      );
    }
    const all = new Map(manifests.flatMap(({ partitions }) => [...partitions]));
    const mine = this.held.map((partition) => all.get(partition)!);

    const stages: StageParts = new Map();
    const loaded = new Map<string, object>();
    for (const stage of mine[0].stages.keys()) {
      // A task that had already let go of a stage proves that the job cannot reach it.
      if (![...all.values()].every((partition) => partition.stages.has(stage))) continue;
      const parts = [];
      for (const partition of mine) parts.push(await this.restorePart(partition.stages.get(stage)!, loaded));
      stages.set(stage, parts);
    }

    const answerBlobs = manifests.flatMap(({ answers }) => answers);
    if (this.keepsAnswers) this.answers = answerBlobs;
    const answers = (await Promise.all(answerBlobs.map((name) => this.get<Answer[]>(name)))).flat();
    const states = await Promise.all(
      mine.flatMap(({ state }) => (state ? [this.get<ProgramState>(state)] : [])),
    );
    return {
      stages,
      past: { runs, stoppedBy, answers, interrupted: interrupted && { ...interrupted, states } },
    };
  }

  private async savePart(part: Part, needed: Set<string>): Promise<StoredPart> {
    const stored: StoredPart = { inline: {}, blobs: {} };
    for (const [name, field] of Object.entries(part)) {
      if (isObject(field)) {
        if (!this.stored.has(field)) this.stored.set(field, await this.put(field));
        needed.add((stored.blobs[name] = this.stored.get(field)!));
      } else {
        stored.inline[name] = field;
      }
    }
    return stored;
  }

  private async restorePart({ inline, blobs }: StoredPart, loaded: Map<string, object>): Promise<Part> {
    const part = { ...inline };
    for (const [name, blob] of Object.entries(blobs)) {
      const field = loaded.get(blob) ?? (await this.get<object>(blob));
      loaded.set(blob, field);
      this.stored.set(field, blob);
      part[name] = field;
    }
    return part;
  }

  private async put(value: unknown): Promise<string> {
    const name = `${this.task.epoch}-${this.held[0]}-${this.blobsWritten++}`;
    const pieces = encodeValue(value);
    this.bytesWritten += byteLength(pieces);
    await this.store.put(this.folder, name, pieces);
    return name;
  }

  private async get<T>(name: string): Promise<T> {
    return decodeValue<T>(await this.store.get(this.folder, name));
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
