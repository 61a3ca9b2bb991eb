import { randomBytes } from 'node:crypto';
import { ClusterError } from '../../../shared/errors';
import type { Saved } from '../../../shared/rpc/generated/superstep/cluster/v1/Saved';
import { checkpointFolder, type BlobStore } from '../../../shared/store/blob-store';
import type { ProgramState } from '../../engine/program';
import type { Answer, History, Past } from '../../operators/history';
import type { CheckpointWriter, Start } from '../../operators/runtime';
import type { HeldStages, StageParts } from '../../operators/stages';
import { Blobs, type Draft } from './blobs';
import { CHECKPOINT_VERSION, type Manifest, type StoredPart, type StoredPartition } from './format';
import { openMutations, openPart, openRunState, storeMutations, storePart, storeRunState } from './parts';
import { restoreVersion1 } from './version-1';

/**
 * Writes and reads one thread's part of checkpoints: the answers of the job's actions, the stages that
 * operators/retention.ts picks, and the state of the run that is under way.
 */
export class Checkpoints implements CheckpointWriter {
  private readonly blobs: Blobs;
  private answers: Manifest['answers'] = [];
  /** From a checkpoint of an earlier version. The next one stores them anew. */
  private convertedAnswers: Answer[] = [];

  constructor(
    store: Pick<BlobStore, 'get' | 'put'>,
    { job, epoch }: { job: string; epoch: number },
    /** The partitions that this thread holds. */
    private readonly held: number[],
  ) {
    // If Redis loses its last writes, an epoch's number can come again, and a worker's old copy must not pass for new.
    const unique = randomBytes(4).toString('hex');
    this.blobs = new Blobs(store, checkpointFolder(job), `${epoch}-${held[0]}-${unique}`);
  }

  get keepsAnswers(): boolean {
    return this.held[0] === 0;
  }

  unsavedBytes(stages: StageParts): number {
    const draft = this.blobs.draft();
    this.held.forEach((_, i) => storeStages(stages, i, draft));
    return draft.unwrittenBytes;
  }

  async save(
    { stages, base, interruptedStage }: HeldStages,
    history: History,
    run?: Past['interrupted'],
  ): Promise<Saved> {
    const draft = this.blobs.draft();
    const answers = [...this.convertedAnswers, ...history.takeUnsaved()];
    this.convertedAnswers = [];
    if (answers.length > 0) this.answers.push(draft.add(answers));
    for (const name of this.answers) draft.needed.add(name);
    const partitions = this.held.map((partition, i): [number, StoredPartition] => [
      partition,
      {
        stages: storeStages(stages, i, draft),
        state: run && draft.add(storeRunState(run.states[i])),
        mutated: run && storeMutations(run.states[i], draft),
      },
    ]);
    const manifest = draft.add<Manifest>({
      version: CHECKPOINT_VERSION,
      runs: history.runs,
      stoppedBy: history.stoppedBy,
      answers: this.answers,
      base: base!,
      interrupted: run && { stage: interruptedStage!, chain: run.chain, ended: run.ended },
      ...(history.beganInPregel && { beganInPregel: true }),
      partitions: new Map(partitions),
    });
    return { manifests: [manifest], blobs: [...draft.needed], bytesWritten: await this.blobs.write(draft) };
  }

  async restore(manifestNames: string[]): Promise<Start> {
    const { blobs, held } = this;
    const manifests = await Promise.all(manifestNames.map((name) => blobs.read<{ version: number }>(name)));
    const [{ version }] = manifests;
    if (version === CHECKPOINT_VERSION) return this.restoreFrom(manifests as Manifest[]);
    if (version !== 1) {
      throw new ClusterError(
        `the job's checkpoint has format ${version}, which this release cannot read: upgrade it`,
      );
    }
    const start = await restoreVersion1(manifests, held, (name) => blobs.read(name));
    if (this.keepsAnswers) this.convertedAnswers = start.past!.answers;
    return start;
  }

  private async restoreFrom(manifests: Manifest[]): Promise<Start> {
    const { blobs } = this;
    const [{ runs, stoppedBy, base, interrupted, beganInPregel }] = manifests;
    const all = new Map(manifests.flatMap(({ partitions }) => [...partitions]));
    const mine = this.held.map((partition) => all.get(partition)!);

    const stages: StageParts = new Map();
    const readOnce = blobs.reader();
    for (const stage of mine[0].stages.keys()) {
      // Threads pick other stages only if the job builds operators on a timer, while an action is under way.
      if (![...all.values()].every((partition) => partition.stages.has(stage))) continue;
      // Side by side, since some come from this worker's disk and some from the store.
      const parts = mine.map((partition) => openPart(partition.stages.get(stage)!, readOnce));
      stages.set(stage, await Promise.all(parts));
    }

    const answerBlobs = manifests.flatMap(({ answers }) => answers);
    if (this.keepsAnswers) this.answers = answerBlobs;
    const answers = (await Promise.all(answerBlobs.map((name) => blobs.read(name)))).flat();
    const past: Past = { runs, stoppedBy, answers, beganInPregel };
    if (interrupted) {
      const states: ProgramState[] = [];
      for (const { state, mutated } of mine) {
        const opened: ProgramState = openRunState(await blobs.read(state!));
        if (mutated && 'values' in opened)
          opened.mutated = await openMutations(mutated, opened.values, readOnce);
        states.push(opened);
      }
      past.interrupted = { chain: interrupted.chain, ended: interrupted.ended, states };
    }
    return { stages, base, interruptedStage: interrupted?.stage, past };
  }
}

/** `i` counts the partitions that this thread holds. */
function storeStages(stages: StageParts, i: number, draft: Draft): Map<number, StoredPart> {
  return new Map([...stages].map(([stage, parts]) => [stage, storePart(parts[i], draft)]));
}
