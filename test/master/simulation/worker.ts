import type { TaskId } from '../../../master/messages';
import { registerOf } from '../messages';
import { keyOf, type Master } from './master';
import type { Blob } from './store';
import { Task } from './task';
import { Process } from './timeline';
import type { Send, World } from './world';

const HEARTBEAT_MS = 500;
const SILENCE_MS = 10_000;
export const HAND_OVER_MS = 25_000;

/** A daemon: it joins whichever master leads, under a new id each time. */
export class Worker extends Process {
  session?: Session;
  readonly id: string;
  readonly threads: number;
  /** Of the checkpoint blobs that its tasks wrote, by folder and name. */
  readonly copies = new Map<string, Blob>();
  isLeaving = false;

  constructor(private readonly world: World) {
    super(world.time);
    this.id = world.newId('daemon');
    this.threads = world.time.between(1, 3);
    this.after(world.time.between(0, HEARTBEAT_MS), () => this.every(HEARTBEAT_MS, () => this.beat()));
  }

  exit(cleanly: boolean): void {
    this.alive = false;
    this.session?.end(cleanly);
  }

  handOver(): void {
    this.run(() => {
      const { session } = this;
      if (!session) return this.exit(true);
      this.isLeaving = true;
      session.toMaster(() => session.master.handle({ type: 'workerLeaving', worker: session.id }));
      this.after(HAND_OVER_MS, () => {
        this.world.lateHandOvers++;
        this.exit(true);
      });
    });
  }

  override freeze(ms: number): void {
    super.freeze(ms);
    for (const task of this.session?.tasks ?? []) task.freeze(ms);
  }

  private beat(): void {
    if (this.session) this.session.beat();
    else if (this.world.leader.alive) this.session = new Session(this.world, this, this.world.leader);
  }
}

/** A Join stream, and the tasks that were started through it. */
export class Session {
  readonly id: string;
  readonly tasks: Task[] = [];
  readonly toMaster: Send;
  readonly fromMaster: Send;
  private heardAtMs: number;

  constructor(
    private readonly world: World,
    readonly worker: Worker,
    readonly master: Master,
  ) {
    this.id = world.newId('worker');
    this.heardAtMs = world.time.nowMs;
    this.toMaster = world.stream(master);
    this.fromMaster = world.stream(worker);
    master.sessions.set(this.id, this);
    const register = { ...registerOf(this.id, 1000 * worker.threads, worker.threads), daemon: worker.id };
    this.toMaster(() => master.handle({ type: 'workerJoined', register }));
  }

  beat(): void {
    if (this.world.time.nowMs - this.heardAtMs > SILENCE_MS) return this.end();
    this.toMaster(() => {
      this.master.handle({ type: 'heartbeat', worker: this.id });
      this.fromMaster(() => (this.heardAtMs = this.world.time.nowMs));
    });
  }

  startTask(id: TaskId): void {
    if (this.worker.session !== this) return;
    const task = new Task(this.world, this, id);
    this.tasks.push(task);
    this.world.tasks.set(keyOf(id, this.id), task);
  }

  end(cleanly = false): void {
    if (this.worker.session !== this) return;
    this.worker.session = undefined;
    if (this.worker.isLeaving) this.worker.alive = false;
    for (const task of this.tasks) task.die();
    this.toMaster(() => this.master.handle({ type: 'workerLeft', worker: this.id, cleanly }));
  }
}
