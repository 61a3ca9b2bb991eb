import assert from 'node:assert/strict';
import { Machine, TICK_MS } from '../../../master/machine/machine';
import type { Effect, Event, MessageEffect } from '../../../master/machine/protocol';
import type { TaskId } from '../../../master/messages';
import { Process } from './timeline';
import type { Session } from './worker';
import type { World } from './world';

const RENEWAL_MS = 1000;
const STORE_RETRY_MS = 200;

export const keyOf = ({ job, epoch }: TaskId, worker = ''): string => `${job}/${epoch}/${worker}`;

/** One term of the real state machine, with effects carried out in order, as a real master does. */
export class Master extends Process {
  readonly sessions = new Map<string, Session>();
  private readonly machine: Machine;
  private readonly leavers = new Set<string>();
  private readonly token: number;
  private readonly queue: (Effect | (() => void))[] = [];

  constructor(private readonly world: World) {
    super(world.time);
    this.machine = new Machine(world.limits);
    this.token = ++world.store.token;
    this.handle({ type: 'tookOver', records: [...world.store.records.values()] });
    this.every(TICK_MS, () => this.handle({ type: 'tick' }));
    this.every(RENEWAL_MS, () => this.token === world.store.token || this.stop());
  }

  /** `then` runs once the event's effects are done. */
  handle(event: Event, then?: () => void): void {
    const wasIdle = this.queue.length === 0;
    if (event.type === 'workerLeaving') this.leavers.add(event.worker);
    const effects = this.machine.handle(event, this.world.time.nowMs);
    if (this.leavers.size > 0) for (const effect of effects) this.checkLeavers(effect);
    this.queue.push(...effects);
    if (then) this.queue.push(then);
    if (wasIdle) this.drain();
  }

  stop(): void {
    this.alive = false;
    for (const session of this.sessions.values()) session.fromMaster(() => session.end());
  }

  private checkLeavers(effect: Effect): void {
    if (!('workers' in effect) || !effect.workers.some((worker) => this.leavers.has(worker))) return;
    assert.notEqual(effect.type, 'startTasks', 'a worker that is leaving got a new task');
    if (effect.type !== 'tellTasks' || !('release' in effect.response)) return;
    const { activeMessages, stop, checkpoint } = effect.response.release;
    assert(
      activeMessages === 0 || stop || checkpoint,
      'a worker that is leaving was kept for another superstep',
    );
  }

  private drain(): void {
    const { store } = this.world;
    const { nowMs } = this.world.time;
    for (; this.queue.length > 0; this.queue.shift()) {
      const effect = this.queue[0];
      if (typeof effect === 'function') effect();
      else if (effect.type === 'publish') continue;
      else if ('task' in effect || 'worker' in effect) this.send(effect);
      else if (effect.type === 'openFolder' && nowMs < store.fullUntilMs) {
        store.refused.add(effect.job);
        this.handle({ type: 'storeRefused', job: effect.job, reason: 'the store is full' });
      } else if ('folder' in effect && nowMs < store.awayUntilMs) {
        return this.after(STORE_RETRY_MS, () => this.drain());
      } else {
        // The master can crash or be deposed between any two changes to the store.
        return this.after(this.world.delayMs(), () => {
          if (!store.apply(effect, this.token)) return this.stop();
          this.world.afterStoreChange();
          this.run(() => {
            this.queue.shift();
            this.drain();
          });
        });
      }
    }
  }

  private send(effect: Exclude<MessageEffect, { type: 'publish' }>): void {
    if (effect.type === 'dismissWorker') {
      const session = this.sessions.get(effect.worker);
      return session?.fromMaster(() => session.end());
    }
    const { task, workers } = effect;
    if (effect.type === 'startTasks') {
      assert(!this.world.startedEpochs.has(keyOf(task)), 'an epoch was started twice');
      this.world.startedEpochs.add(keyOf(task));
    }
    for (const worker of workers) {
      const session = this.sessions.get(worker);
      if (effect.type === 'tellTasks') this.world.tasks.get(keyOf(task, worker))!.tell(effect.response);
      else if (effect.type === 'startTasks') session?.fromMaster(() => session.startTask(task));
      else session?.fromMaster(() => this.world.tasks.get(keyOf(task, worker))?.die());
    }
  }
}
