import assert from 'node:assert/strict';
import type { TaskEvent } from '../../../master/machine/protocol';
import type { Arrive, Begin, Failed, Release, RunRequest, TaskId } from '../../../master/messages';
import { checkpointFolder, resultFolder } from '../../../shared/store/blob-store';
import { arrivalOf, type BarrierKind } from '../messages';
import { keyOf } from './master';
import { nextValue, type Step } from './program';
import type { Blob } from './store';
import { Process } from './timeline';
import type { Session } from './worker';
import type { Send, World } from './world';

/** Far longer than a real task takes, so that more reports are lost with it. */
const REPORT_EVERY_MS = 1500;
const LOADING_MS = 2000;
const OPENING_MS = 400;

/** Pauses at each `yield` until the condition holds. */
type Life<T = void> = Generator<() => unknown, T>;

/** A job process. It exchanges values with its peers, writes real checkpoints and restores from them. */
export class Task extends Process {
  private readonly toMaster: Send;
  private readonly fromMaster: Send;
  private readonly life = this.live();
  private isReady: () => unknown = () => true;
  private begin?: Begin;
  private release?: Release;
  private arrivals = 0;
  /** Supersteps that were passed within the leeway, and are not yet reported. */
  private passed: Arrive[] = [];
  private releasedAtMs = 0;
  private leftAtMs = 0;
  private values = new Map<number, number>();
  /** By step, the values that have come from each peer. */
  private readonly inbox: Map<string, Map<number, number>>[] = [];
  private awaitedPeers?: () => Task[];

  constructor(
    private readonly world: World,
    private readonly session: Session,
    private readonly id: TaskId,
  ) {
    super(world.time);
    this.toMaster = world.stream(session.master);
    this.fromMaster = world.stream(this);
    this.after(world.delayMs(), () => this.goOn());
    this.every(REPORT_EVERY_MS, () => this.reportPassed());
    this.every(1000, () => {
      const waitingFor = this.awaitedPeers?.().map((peer) => peer.session.id);
      if (waitingFor) this.say({ stalled: { waitingFor } });
    });
  }

  tell(response: { begin: Begin } | { release: Release }): void {
    if ('release' in response)
      assert(response.release.sequence < this.arrivals, 'a barrier was released early');
    this.fromMaster(() => {
      if ('begin' in response) assert(!this.begin, 'an epoch began twice');
      else assert(!this.release && response.release.sequence === this.arrivals - 1, 'a release out of turn');
      Object.assign(this, response);
      this.goOn();
    });
  }

  /** The master, the peers and the daemon each notice in their own time. */
  die(reportedByDaemon = false): void {
    if (!this.alive) return;
    this.alive = false;
    const { id: task, session } = this;
    this.send(this.toMaster, { type: 'taskDisconnected', task, worker: session.id });
    const failure = { kind: 'cluster', message: 'killed', stack: '' };
    const ended = { task, failure, retry: true };
    if (reportedByDaemon) this.send(session.toMaster, { type: 'taskEnded', task, worker: session.id, ended });
    for (const peer of this.peers()) {
      peer.after(this.world.delayMs(), () => peer.fail('cluster', 'REMEDY_RETRY', session.id));
    }
  }

  fail(kind: string, remedy: Failed['remedy'], peer = ''): void {
    this.say({ failed: { failure: { kind, message: 'failed', stack: '' }, remedy, peer } });
  }

  private *live(): Life {
    const { job, epoch } = this.id;
    this.say({ hello: { task: this.id, worker: this.session.id, address: '' } });
    yield () => this.begin;
    const { members, holders, checkpoint, spec } = this.begin!;
    const program = this.world.programs.get(spec!.name)!;
    assert.equal(new Set(holders).size, members.length, 'a member holds no partition');
    members.forEach(({ threads }, member) => {
      const count = holders.filter((holder) => holder === member).length;
      assert(threads >= 1 && threads <= count, 'a thread holds no partition');
    });
    const held = [...holders.keys()].filter(
      (partition) => members[holders[partition]].worker === this.session.id,
    );
    this.witness(this.begin!);

    const parts: (Blob | undefined)[] = [];
    for (const name of checkpoint) parts.push(yield* this.get(checkpointFolder(job), name));
    if (parts.some((part) => !part || part.damaged)) return this.fail('cluster', 'REMEDY_DROP_CHECKPOINT');
    const restored = new Map(parts.flatMap((part) => [...part!.values]));
    this.values = new Map(held.map((partition) => [partition, restored.get(partition) ?? partition]));
    if (parts.length === 0) {
      yield* this.barrier('opened');
      yield* this.work(this.world.time.between(0, spec!.input!.graph ? OPENING_MS : LOADING_MS));
      yield* this.barrier('loaded');
    }

    for (let step = parts[0]?.steps ?? 0; step < program.steps.length; step++) {
      const { ms, superstep } = program.steps[step];
      this.world.epochs.stepBegan(this.id, step);
      yield* this.work(this.world.time.between(0, ms));
      if (step === program.throwsAt) return this.fail('job', 'REMEDY_UNSPECIFIED');
      const all = yield* this.exchange(step);
      this.values = new Map(held.map((partition) => [partition, nextValue(all, partition, step)]));
      if (superstep && this.pass(superstep)) continue;
      const release = yield* this.barrier(superstep ? 'superstep' : 'action', superstep);
      if (superstep)
        assert.deepEqual([release.activeMessages, release.stop], [members.length, superstep.last]);
      if (!release.checkpoint) continue;
      const manifest = yield* this.put(checkpointFolder(job), `${epoch}-${step}-${held[0]}`, step + 1);
      yield* this.barrier('saved', { manifests: [manifest], blobs: [manifest] });
    }

    yield* this.barrier('computed');
    yield* this.put(resultFolder(job), `${epoch}-${this.session.id}`, program.steps.length);
    yield* this.barrier('finished', { blobs: members.map(({ worker }) => `${epoch}-${worker}`) });
    this.die();
  }

  private witness({ members, holders, checkpoint, spec }: Begin): void {
    assert(members.length <= (spec!.workers || Infinity), 'a job has more workers than it asked for');
    const workerOf = (member: number) => this.session.master.sessions.get(members[member].worker)!.worker;
    const loads = members.map(({ threads }, member) =>
      Math.ceil(holders.filter((holder) => holder === member).length / threads),
    );
    const hasCopies = checkpoint.length > 0 || Boolean(spec!.input!.graph);
    this.world.epochs.began(this.id, holders.map(workerOf), Math.max(...loads), hasCopies);
  }

  private pass(fields: NonNullable<Step['superstep']>): boolean {
    const { leeway } = this.release ?? {};
    const { nowMs } = this.world.time;
    if (leeway?.run !== fields.run || fields.superstep >= leeway.beforeSuperstep) return false;
    if (nowMs - this.releasedAtMs >= leeway.ms) return false;
    assert.equal(this.begin!.members.length, 1, 'a task with peers was given leeway');
    this.passed.push({
      ...arrivalOf(this.arrivals++, 'superstep', fields),
      passedAfterMs: nowMs - this.leftAtMs,
    });
    this.leftAtMs = nowMs;
    return true;
  }

  private reportPassed(): void {
    if (this.passed.length > 0) this.say({ passed: { arrivals: this.passed.splice(0) } });
  }

  private *barrier(kind: BarrierKind, fields?: object): Life<Release> {
    this.release = undefined;
    this.reportPassed();
    this.say({ arrive: arrivalOf(this.arrivals++, kind, fields) });
    yield () => this.release;
    this.leftAtMs = this.releasedAtMs = this.world.time.nowMs;
    return this.release!;
  }

  private *exchange(step: number): Life<number[]> {
    const { values, world } = this;
    for (const peer of this.peers()) {
      if (world.isCut(this.session.worker, peer.session.worker)) continue;
      peer.after(world.delayMs(), () => {
        (peer.inbox[step] ??= new Map()).set(this.session.id, values);
        peer.goOn();
      });
    }
    const inbox = (this.inbox[step] ??= new Map());
    this.awaitedPeers = () => this.peers().filter((peer) => !inbox.has(peer.session.id));
    yield () => this.awaitedPeers!().length === 0;
    this.awaitedPeers = undefined;
    const all: number[] = [];
    for (const share of [values, ...inbox.values()])
      for (const [partition, value] of share) all[partition] = value;
    return all;
  }

  private *put(folder: string, name: string, steps: number): Life<string> {
    const { store, time } = this.world;
    this.session.worker.copies.set(`${folder}/${name}`, { steps, values: this.values });
    yield* this.reachStore();
    if (time.nowMs < store.fullUntilMs) {
      store.refused.add(this.id.job);
      yield* this.giveUp('REMEDY_UNSPECIFIED');
    }
    store.folders.get(folder)?.set(name, { steps, values: this.values });
    return name;
  }

  private *get(folder: string, name: string): Life<Blob | undefined> {
    const copy = this.session.worker.copies.get(`${folder}/${name}`);
    if (copy) return copy;
    yield* this.reachStore();
    return this.world.store.folders.get(folder)?.get(name);
  }

  private *reachStore(): Life {
    yield* this.work(this.world.delayMs());
    if (this.world.time.nowMs < this.world.store.awayUntilMs) yield* this.giveUp('REMEDY_RETRY');
  }

  private *giveUp(remedy: Failed['remedy']): Life {
    this.fail('cluster', remedy);
    yield () => false;
  }

  private *work(ms: number): Life {
    let done = false;
    this.after(ms, () => {
      done = true;
      this.goOn();
    });
    yield () => done;
  }

  private goOn(): void {
    while (this.isReady()) this.isReady = this.life.next().value ?? (() => false);
  }

  private peers(): Task[] {
    const others = this.begin?.members.filter(({ worker }) => worker !== this.session.id) ?? [];
    return others.map(({ worker }) => this.world.tasks.get(keyOf(this.id, worker))!);
  }

  private say(request: RunRequest): void {
    this.send(this.toMaster, { type: 'taskSaid', task: this.id, worker: this.session.id, request });
  }

  private send(stream: Send, event: TaskEvent): void {
    stream(() => {
      this.session.master.handle(event);
      this.world.delivered.push(event);
    });
  }
}
