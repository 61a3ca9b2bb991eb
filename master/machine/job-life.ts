import { checkpointFolder, resultFolder } from '../../shared/store/blob-store';
import type { FailureKind } from '../../shared/errors';
import type { Arrive, Failed, Failure, Job, Leeway, RunRequest, Superstep } from '../messages';
import type { WatchEvent } from '../view';
import { disagreement, endsRun, superstepOf, total, type Barrier } from './barrier';
import { CheckpointPolicy } from './checkpoint-policy';
import type { Crew } from './crew';
import { Epoch } from './epoch';
import { GrowthPolicy } from './growth';
import type { Context, TaskEvent } from './protocol';
import { hasEnded, START, type JobRecord, type Position } from './record';
import { nextRecovery, retryPauseMs, timed } from './recovery';
import { withRun } from './runs';

/**
 * A job's life, in order: it is queued, starts an epoch, passes barriers (opened, loaded, supersteps and actions
 * with checkpoints between them, computed, finished) and ends. A failure on the way starts the next epoch, and so does a
 * move to other workers, which follows a checkpoint and so loses nothing.
 */
export class JobLife {
  /** Unset while the job waits for workers. */
  epoch?: Epoch;
  /** Workers that could not take part in an earlier epoch. */
  readonly avoided = new Set<string>();
  /** No epoch starts before this time on the awake clock. */
  pausedUntilMs = 0;
  private readonly checkpoints: CheckpointPolicy;
  private readonly growth = new GrowthPolicy();

  constructor(
    private readonly context: Context,
    public record: JobRecord,
    /** The present crew together with the workers that could join it, if there are any. */
    private readonly grownCrew: (life: JobLife) => Crew | undefined,
  ) {
    this.checkpoints = new CheckpointPolicy(record.spec.checkpointEvery);
  }

  get job(): Job {
    return this.record.job;
  }

  start(crew: Crew): void {
    const { id, epoch, state } = this.job;
    const { workers, keepers, memoryBudgetBytes } = crew;
    const partitions = crew.holders.length;
    if (state === 'JOB_STATE_QUEUED') {
      // Both shape the result's bits, so they are fixed for good.
      this.update(
        { state: 'JOB_STATE_LOADING', startedAtMs: this.context.nowMs, partitions },
        { memoryBudgetBytes },
      );
    }
    this.update({ workers, threads: crew.threads.reduce((sum, threads) => sum + threads) }, { keepers });
    this.growth.epochStarted();
    // Stored before any task starts, so that no later master uses this epoch's number again.
    this.save();
    this.epoch = new Epoch(this.context, { job: id, epoch }, crew);
    this.context.emit({ type: 'openFolder', job: id, folder: checkpointFolder(id) });
    this.context.emit({ type: 'openFolder', job: id, folder: resultFolder(id) });
    this.context.emit({ type: 'startTasks', task: this.epoch.task, workers });
  }

  /** Takes only events from members of the current epoch. */
  hear(event: TaskEvent): void {
    const { worker } = event;
    if (event.type === 'taskSaid') return this.taskSaid(this.epoch!, worker, event.request);
    if (event.type === 'taskDisconnected') {
      return this.epoch!.noteSymptom(`the job process on worker ${worker} lost its connection to the master`);
    }
    const remedy = event.ended.retry ? 'REMEDY_RETRY' : 'REMEDY_UNSPECIFIED';
    this.taskFailed(worker, { failure: event.ended.failure, remedy, peer: '' });
  }

  private taskSaid(epoch: Epoch, worker: string, request: RunRequest): void {
    const { hello, arrive, passed, failed, stalled, note, trace, progress, runEnded } = request;
    if (arrive) this.arrive(epoch, worker, arrive);
    else if (passed) for (const arrival of passed.arrivals) this.passed(epoch, arrival);
    else if (runEnded) this.update({ runs: withRun(this.job.runs, runEnded) });
    else if (hello) epoch.hello(worker, hello.address, this.record);
    else if (failed) this.taskFailed(worker, failed);
    else if (stalled) epoch.noteStall(worker, stalled.waitingFor);
    else if (note) this.publish({ event: 'note', note: { ...note, worker } });
    else if (trace) this.publish({ event: 'trace', trace });
    else if (progress) this.publish({ event: 'progress', progress: epoch.addProgress(worker, progress) });
  }

  private arrive(epoch: Epoch, worker: string, arrival: Arrive): void {
    const [first] = epoch.arrive(worker, arrival);
    const failure = first && disagreement(first, arrival);
    if (failure) return this.end({ state: 'JOB_STATE_FAILED', failure });
    const barrier = epoch.barrier();
    switch (barrier?.kind) {
      case 'opened':
        return this.opened(epoch, barrier);
      case 'loaded':
        return this.loaded(epoch, barrier);
      case 'superstep':
        return this.superstepEnded(epoch, barrier);
      case 'action':
        this.stepEnded(barrier, { midRun: false });
        return epoch.release({ checkpoint: this.wantsCheckpoint(epoch) });
      case 'saved':
        return this.commitCheckpoint(epoch, barrier);
      case 'computed':
        return this.computed(epoch);
      case 'finished':
        return this.finished(epoch, barrier);
    }
  }

  private opened(epoch: Epoch, { arrivals }: Barrier): void {
    const { inputFingerprint } = arrivals[0].opened!;
    if (inputFingerprint !== (this.record.inputFingerprint ?? inputFingerprint)) {
      return this.fail('input', 'an input file changed while the job ran, so the job cannot be replayed');
    }
    this.update({ state: 'JOB_STATE_LOADING' }, { inputFingerprint });
    this.save();
    epoch.release();
  }

  private loaded(epoch: Epoch, barrier: Barrier): void {
    const vertices = total(barrier, ({ loaded }) => loaded!.vertices);
    this.update({
      state: 'JOB_STATE_RUNNING',
      vertices,
      edges: total(barrier, ({ loaded }) => loaded!.edges),
      mirrorsPerVertex: total(barrier, ({ loaded }) => loaded!.mirrors) / Math.max(vertices, 1),
      // Loading again after a failure counts as compute time, like the rest of a recovery.
      loadMs: this.job.loadMs || this.context.nowMs - this.job.startedAtMs,
    });
    this.save();
    epoch.isComputing = true;
    epoch.release();
  }

  /** The hot path: nothing is stored here. */
  private superstepEnded(epoch: Epoch, barrier: Barrier): void {
    const event = this.countSuperstep(barrier);
    const stop = !this.record.position.midRun;
    const checkpoint = !stop && this.wantsCheckpoint(epoch, event.superstep);
    const awake = total(barrier, ({ superstep }) => superstep!.awake);
    const leeway = checkpoint ? null : this.leeway(epoch);
    epoch.release({ activeMessages: event.activeMessages, awake, stop, checkpoint, leeway });
    this.publish({ event: 'superstep', superstep: event });
  }

  private wantsCheckpoint(epoch: Epoch, superstep?: number): boolean {
    return epoch.leavers.size > 0 || this.checkpoints.isDue(superstep);
  }

  /** The task is already beyond this superstep, so there is nothing to decide. */
  private passed(epoch: Epoch, arrival: Arrive): void {
    const barrier = epoch.pass(arrival);
    if (barrier) this.publish({ event: 'superstep', superstep: this.countSuperstep(barrier) });
  }

  private countSuperstep(barrier: Barrier): Superstep {
    const event = superstepOf(barrier);
    const { run, superstep } = event;
    const supersteps = this.record.position.supersteps + 1;
    this.stepEnded(barrier, { run, superstep, supersteps, midRun: !endsRun(barrier) });
    return event;
  }

  /** A traced task waits after each superstep, so that the traces of all its threads come before that superstep. */
  private leeway(epoch: Epoch): Leeway | null {
    const { spec, position } = this.record;
    if (epoch.workers.length > 1 || !position.midRun || spec.trace || spec.traceVertices.length > 0)
      return null;
    const reach = this.checkpoints.leewayAfter(position.superstep);
    return reach ? { run: position.run, ...reach } : null;
  }

  private stepEnded(barrier: Barrier, reached: Partial<Position>): void {
    const steps = this.record.position.steps + 1;
    const position = { ...this.record.position, ...reached, steps };
    const progress = steps > this.record.furthestStep && { furthestStep: steps, failuresInARow: 0 };
    this.update({ supersteps: position.supersteps }, { position, ...progress });
    this.checkpoints.stepEnded(
      barrier.ms,
      total(barrier, ({ unsavedBytes }) => unsavedBytes),
    );
    this.growth.stepEnded(barrier);
    const { recoveries, moves } = this.timedPauses();
    if (recoveries === this.job.recoveries && moves === this.job.moves) return;
    this.update({ state: 'JOB_STATE_RUNNING', recoveries, moves });
    this.save();
  }

  private timedPauses(): Pick<Job, 'recoveries' | 'moves'> {
    const { nowMs } = this.context;
    return { recoveries: timed(this.job.recoveries, nowMs), moves: timed(this.job.moves, nowMs) };
  }

  private commitCheckpoint(epoch: Epoch, barrier: Barrier): void {
    const { position } = this.record;
    const parts = barrier.arrivals.map(({ saved }) => saved!);
    const bytes = total(barrier, ({ saved }) => saved!.bytesWritten);
    this.checkpoints.checkpointTook(barrier.ms);
    this.growth.checkpointTook(barrier.ms);
    this.update({}, { checkpoint: { position, manifests: parts.flatMap(({ manifests }) => manifests) } });
    const checkpoint = { run: position.run, superstep: position.superstep, bytes, ms: barrier.ms };
    this.save([{ event: 'checkpoint', checkpoint }]);
    const keep = parts.flatMap(({ blobs, manifests }) => [...blobs, ...manifests]);
    this.context.emit({
      type: 'pruneFolder',
      folder: checkpointFolder(this.job.id),
      keep,
      epoch: this.job.epoch,
    });
    if (epoch.leavers.size > 0) return this.moveFromLeavers(epoch);
    const grown = this.grownCrew(this);
    if (!grown || !this.growth.pays(epoch.crew, grown)) return epoch.release({ leeway: this.leeway(epoch) });
    this.move(`${named(grown.workers.filter((worker) => !epoch.workers.includes(worker)))} took a share`);
    this.start(grown);
  }

  /** Frees a member after a checkpoint at the next barrier that allows one, or by finishing the job. */
  handOver(worker: string): void {
    const epoch = this.epoch!;
    epoch.leavers.add(worker);
    // A load cannot be saved halfway, and may take longer than the worker can wait.
    if (!epoch.isComputing) this.moveFromLeavers(epoch);
  }

  private moveFromLeavers({ leavers }: Epoch): void {
    this.move(`${named([...leavers])} handed over`);
  }

  /** Ends the epoch at a point where the checkpoint has all that the job has done. */
  private move(reason: string): void {
    const { run, superstep } = this.record.position;
    const move = { run, superstep, reason, atMs: this.context.nowMs, ms: 0 };
    this.stopTasks();
    this.update({ epoch: this.job.epoch + 1, moves: [...this.job.moves, move] });
    this.save([
      { event: 'move', move },
      { event: 'job', job: this.job },
    ]);
  }

  private computed(epoch: Epoch): void {
    const { nowMs } = this.context;
    const { startedAtMs, loadMs, computeMs } = this.job;
    this.update({
      state: 'JOB_STATE_WRITING',
      computeMs: computeMs || nowMs - startedAtMs - loadMs,
      ...this.timedPauses(),
    });
    this.save();
    epoch.release();
  }

  private finished(epoch: Epoch, { arrivals }: Barrier): void {
    const { result, blobs, stoppedBy } = arrivals[0].finished!;
    const { startedAtMs, loadMs, computeMs } = this.job;
    const outputMs = this.context.nowMs - startedAtMs - loadMs - computeMs;
    this.update({ result, stoppedBy, outputMs }, { resultBlobs: blobs });
    // These tasks exit by themselves.
    epoch.release();
    this.epoch = undefined;
    this.end({ state: 'JOB_STATE_SUCCEEDED' });
  }

  tick(): void {
    const { timeoutSeconds } = this.record.spec;
    if (timeoutSeconds > 0 && this.context.nowMs >= this.job.submittedAtMs + timeoutSeconds * 1000) {
      return this.fail('timeout', `the job ran past its timeout of ${timeoutSeconds} s`);
    }
    const diagnosis = this.epoch?.diagnose();
    if (diagnosis?.culprit) this.avoided.add(diagnosis.culprit);
    if (diagnosis) this.retry(diagnosis.reason);
  }

  private taskFailed(worker: string, { failure: given, remedy, peer }: Failed): void {
    const failure: Failure = given ?? { kind: 'cluster', message: 'the job process ended', stack: '' };
    const reason = `worker ${worker}: ${failure.message}`;
    if (peer) return this.epoch!.noteSymptom(reason, peer);
    if (remedy === 'REMEDY_UNSPECIFIED') return this.end({ state: 'JOB_STATE_FAILED', failure });
    if (remedy === 'REMEDY_DROP_CHECKPOINT') this.update({}, { checkpoint: undefined });
    this.pausedUntilMs = this.context.awakeMs + retryPauseMs(this.record.failuresInARow);
    this.retry(reason);
  }

  /** Recovers from a failure that the job itself may have caused, and so not without end. */
  retry(reason: string): void {
    const failuresInARow = this.record.failuresInARow + 1;
    this.update({}, { failuresInARow });
    if (failuresInARow <= this.context.limits.maxRetries) return this.recover(reason);
    this.fail(
      'cluster',
      `gave up after ${failuresInARow} failures in a row without progress; the last: ${reason}`,
    );
  }

  /** Goes back to the checkpoint. The next epoch starts when there are workers for it. */
  recover(reason: string): void {
    const recovery = nextRecovery(this.record, reason, this.context.nowMs);
    const position = this.record.checkpoint?.position ?? START;
    const { epoch, recoveries } = this.job;
    this.stopTasks();
    this.checkpoints.rewind();
    this.update({ state: 'JOB_STATE_RECOVERING', epoch: epoch + 1, recoveries: [...recoveries, recovery] });
    this.update({ supersteps: position.supersteps }, { position });
    this.save([
      { event: 'recovery', recovery },
      { event: 'job', job: this.job },
    ]);
  }

  fail(kind: FailureKind, message: string): void {
    const state = kind === 'cancelled' ? 'JOB_STATE_CANCELLED' : 'JOB_STATE_FAILED';
    this.end({ state, failure: { kind, message, stack: '' } });
  }

  private end(outcome: Partial<Job>): void {
    if (hasEnded(this.job)) return;
    this.stopTasks();
    this.update({ ...outcome, endedAtMs: this.context.nowMs }, { checkpoint: undefined });
    this.save();
  }

  private stopTasks(): void {
    if (this.epoch)
      this.context.emit({ type: 'stopTasks', task: this.epoch.task, workers: this.epoch.workers });
    this.epoch = undefined;
  }

  private update(job: Partial<Job>, rest: Partial<JobRecord> = {}): void {
    this.record = { ...this.record, ...rest, job: { ...this.job, ...job } };
  }

  save(events: WatchEvent[] = [{ event: 'job', job: this.job }]): void {
    this.context.emit({ type: 'save', record: this.record, events });
  }

  publish(event: WatchEvent): void {
    this.context.emit({ type: 'publish', job: this.job, event });
  }
}

function named(workers: string[]): string {
  return `${workers.length > 1 ? 'workers' : 'worker'} ${workers.join(', ')}`;
}
