import type { JoinResponse } from '../../shared/rpc/generated/superstep/cluster/v1/JoinResponse';
import type { RunResponse } from '../../shared/rpc/generated/superstep/cluster/v1/RunResponse';
import type { MessageEffect } from '../machine/protocol';
import type { TaskId } from '../messages';

export interface Stream<Message> {
  send(message: Message): void;
  close(reason: string): void;
}

export const taskKey = ({ job, epoch }: TaskId, worker: string): string => `${job}/${epoch}/${worker}`;

/** The open streams to daemons and tasks. A message for one that is gone is dropped; its closing is an event. */
export class Streams {
  readonly workers = new Map<string, Stream<JoinResponse>>();
  /** By `taskKey`. */
  readonly tasks = new Map<string, Stream<RunResponse>>();

  deliver(effect: Exclude<MessageEffect, { type: 'publish' }>): void {
    if (effect.type === 'dismissWorker') return this.workers.get(effect.worker)?.close(effect.reason);
    const { task } = effect;
    for (const worker of effect.workers) {
      if (effect.type === 'tellTasks') {
        this.tasks.get(taskKey(task, worker))?.send(effect.response);
      } else if (effect.type === 'startTasks') {
        this.workers.get(worker)?.send({ startTask: task });
      } else {
        this.workers.get(worker)?.send({ stopTask: task });
        this.tasks.get(taskKey(task, worker))?.close(`epoch ${task.epoch} of job ${task.job} is over`);
      }
    }
  }

  closeAll(reason: string): void {
    for (const stream of [...this.workers.values(), ...this.tasks.values()]) stream.close(reason);
  }
}
