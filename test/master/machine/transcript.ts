import { withDefaults, type Limits } from '../../../master/limits';
import { Machine, TICK_MS } from '../../../master/machine/machine';
import type { Effect, Event } from '../../../master/machine/protocol';
import type { JobRecord } from '../../../master/machine/record';
import type { Begin, JobSpec, Leeway, RunRequest } from '../../../master/messages';
import type { WatchEvent } from '../../../master/view';
import { arrivalOf, registerOf, specOf, type BarrierKind } from '../messages';

/** Drives the state machine. Each call returns the effects, one line each. Tasks belong to the job `j`. */
export class Transcript {
  readonly records = new Map<string, JobRecord>();
  readonly events: WatchEvent[] = [];
  /** These send heartbeats while time passes. */
  readonly beating = new Set<string>();
  begin?: Begin;
  /** Of the last release. */
  leeway?: Leeway | null;
  nowMs = 1_000_000;
  private machine: Machine;
  private sequence = 0;

  constructor(private readonly limits: Partial<Limits> = {}) {
    this.machine = new Machine(withDefaults(limits));
  }

  /** A job on workers `a`, `b` and so on that has loaded its graph. */
  static running(workers: number, spec: Partial<JobSpec> = {}, limits: Partial<Limits> = {}): Transcript {
    const master = new Transcript(limits);
    master.join(...'abcd'.slice(0, workers));
    master.wait(2000);
    master.submit(spec);
    master.hello();
    master.all('opened');
    master.all('loaded');
    return master;
  }

  get job() {
    return this.records.get('j')!.job;
  }

  handle(event: Event): string[] {
    return this.machine.handle(event, this.nowMs).map((effect) => this.carryOut(effect));
  }

  join(...workers: string[]): string[] {
    return this.joinWith(1, ...workers);
  }

  joinWith(threads: number, ...workers: string[]): string[] {
    return workers.flatMap((worker) => {
      this.beating.add(worker);
      return this.handle({ type: 'workerJoined', register: registerOf(worker, 1000, threads) });
    });
  }

  lose(worker: string, cleanly = false): string[] {
    this.beating.delete(worker);
    return this.handle({ type: 'workerLeft', worker, cleanly });
  }

  submit(spec: Partial<JobSpec> = {}, job = 'j', requestId = job): string[] {
    return this.handle({ type: 'submitted', job, requestId, spec: specOf(spec) });
  }

  cancel(job = 'j'): string[] {
    return this.handle({ type: 'cancelled', job });
  }

  takeOver(): string[] {
    this.machine = new Machine(withDefaults(this.limits));
    this.beating.clear();
    return this.handle({ type: 'tookOver', records: JSON.parse(JSON.stringify([...this.records.values()])) });
  }

  wait(ms: number, eachTick = (): string[] => []): string[] {
    const lines = [];
    for (let passed = 0; passed < ms; passed += TICK_MS) {
      this.nowMs += TICK_MS;
      for (const worker of this.beating) this.handle({ type: 'heartbeat', worker });
      lines.push(...eachTick(), ...this.handle({ type: 'tick' }));
    }
    return lines;
  }

  say(worker: string, request: RunRequest, epoch = this.job.epoch): string[] {
    return this.handle({ type: 'taskSaid', task: { job: 'j', epoch }, worker, request });
  }

  hello(workers = this.job.workers, epoch = this.job.epoch): string[] {
    return workers.flatMap((worker) =>
      this.say(worker, { hello: { task: null, worker, address: `${worker}:1` } }, epoch),
    );
  }

  arrive(worker: string, kind: BarrierKind, fields = {}, unsavedBytes = 0): string[] {
    return this.say(worker, { arrive: arrivalOf(this.sequence, kind, fields, unsavedBytes) });
  }

  all(kind: BarrierKind, fields = {}, unsavedBytes = 0): string[] {
    return this.job.workers.flatMap((worker) => this.arrive(worker, kind, fields, unsavedBytes));
  }

  /** The lone task reports supersteps of run 0 at which it did not wait, both ends included. */
  pass(first: number, last: number, passedAfterMs = 0): string[] {
    const arrivals = Array.from({ length: last - first + 1 }, (_, i) => ({
      ...arrivalOf(this.sequence++, 'superstep', { superstep: first + i }),
      passedAfterMs,
    }));
    return this.say(this.job.workers[0], { passed: { arrivals } });
  }

  /** Each task writes a blob named after its worker and the label. */
  save(label: string | number): string[] {
    return this.job.workers.flatMap((worker) =>
      this.arrive(worker, 'saved', { manifests: [`${worker}${label}`] }),
    );
  }

  /** Runs supersteps of run 0, both ends included, and returns those that a checkpoint followed. */
  supersteps(first: number, last: number, { ms = 0, unsavedBytes = 0, savingMs = 0 } = {}): number[] {
    const checkpoints = [];
    for (let superstep = first; superstep <= last; superstep++) {
      this.wait(ms);
      if (!this.all('superstep', { superstep }, unsavedBytes).join().includes(', checkpoint')) continue;
      this.wait(savingMs);
      this.save(superstep);
      checkpoints.push(superstep);
    }
    return checkpoints;
  }

  finish(): string[] {
    this.all('computed');
    return this.all('finished', { blobs: ['rows'] });
  }

  private carryOut(effect: Effect): string {
    switch (effect.type) {
      case 'save': {
        const { job, checkpoint } = effect.record;
        this.records.set(job.id, effect.record);
        this.events.push(...effect.events);
        const state = job.state.replace('JOB_STATE_', '').toLowerCase();
        return `store ${job.id}: ${state}${checkpoint ? ` with checkpoint ${checkpoint.manifests}` : ''}`;
      }
      case 'deleteRecord':
        this.records.delete(effect.job);
        return `forget ${effect.job}`;
      case 'openFolder':
        return `open ${effect.folder}`;
      case 'pruneFolder':
        return `keep only ${effect.keep} in ${effect.folder}`;
      case 'removeFolder':
        return `remove ${effect.folder}`;
      case 'keepUpload':
        return `keep ${effect.location} for ${effect.forMs === null ? 'good' : `${effect.forMs / 1000} s`}`;
      case 'publish':
        this.events.push(effect.event);
        return effect.event.event === 'note'
          ? `note: ${effect.event.note.text}`
          : `show ${effect.event.event}`;
      case 'dismissWorker':
        return `dismiss ${effect.worker}`;
      case 'startTasks':
      case 'stopTasks':
        return `${effect.type.replace('Tasks', '')} ${effect.task.job}/${effect.task.epoch} on ${effect.workers}`;
      case 'tellTasks': {
        if ('begin' in effect.response) {
          this.begin = effect.response.begin;
          this.sequence = 0;
          const holders = this.begin.holders.map((member) => effect.workers[member]);
          return `begin from ${this.begin.checkpoint.join() || 'the input'} with partitions on ${holders}`;
        }
        const { sequence, activeMessages, stop, checkpoint, leeway } = effect.response.release;
        this.leeway = leeway;
        this.sequence = sequence + 1;
        const orders = [
          activeMessages && `${activeMessages} active`,
          stop && 'stop',
          checkpoint && 'checkpoint',
        ];
        return [`release ${sequence}`, ...orders.filter(Boolean)].join(', ');
      }
    }
  }
}
