import assert from 'node:assert/strict';
import type { JobRecord } from '../../../master/machine/record';
import type { TaskId } from '../../../master/messages';
import { keyOf } from './master';
import type { Worker } from './worker';

/** What the tasks of one epoch did, by their own word. */
interface Witnessed {
  holders?: Worker[];
  /** The partitions of the busiest thread. */
  load?: number;
  /** Counted from the job's start, the step under way included. */
  steps: number;
  /** Set if a move ended it. */
  move?: { savedSteps: number; isGrowth: boolean };
}

/** Checks what must hold between one epoch of a job and the next. */
export class Epochs {
  private readonly all = new Map<string, Witnessed>();

  /** `hasCopies`: there is a checkpoint or a named graph, and so something on the workers' disks. */
  began(task: TaskId, holders: Worker[], load: number, hasCopies: boolean): void {
    Object.assign(this.of(task), { holders, load });
    const before = this.of({ ...task, epoch: task.epoch - 1 });
    if (before.move?.isGrowth) return assert(load < before.load!, 'a job grew for nothing');
    if (!hasCopies) return;
    before.holders?.forEach((holder, partition) =>
      assert(holders[partition] === holder || !holders.includes(holder), 'a survivor lost a partition'),
    );
  }

  stepBegan(task: TaskId, step: number): void {
    const epoch = this.of(task);
    epoch.steps = Math.max(epoch.steps, step + 1);
    checkNothingLost(epoch);
  }

  saved(before: JobRecord, { job, checkpoint, failuresInARow }: JobRecord): void {
    if (job.moves.length === before.job.moves.length) return;
    assert.equal(failuresInARow, before.failuresInARow, 'a move used up a retry');
    const epoch = this.of({ job: job.id, epoch: before.job.epoch });
    epoch.move = {
      savedSteps: checkpoint?.position.steps ?? 0,
      isGrowth: /share/.test(job.moves.at(-1)!.reason),
    };
    checkNothingLost(epoch);
  }

  private of(task: TaskId): Witnessed {
    if (!this.all.has(keyOf(task))) this.all.set(keyOf(task), { steps: 0 });
    return this.all.get(keyOf(task))!;
  }
}

function checkNothingLost({ steps, move }: Witnessed): void {
  assert(!move || steps <= move.savedSteps, 'a move threw away a step');
}
