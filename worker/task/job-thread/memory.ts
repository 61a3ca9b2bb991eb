import { budget } from '../../storage/budget';
import type { Assignment } from '../messages';
import type { MainThread } from './main-thread';

const mib = (bytes: number): number => Math.ceil(bytes / 2 ** 20);

export function keepWithinBudget({ budgetBytes, layout, member }: Assignment, master: MainThread): void {
  budget.set({
    bytes: budgetBytes,
    threads: layout[member].length,
    onExceeded: (residentBytes) =>
      master.note(
        'warning',
        `the job has reached ${mib(residentBytes)} MiB on a worker whose memory budget is ${mib(budgetBytes)} MiB, and goes on. ` +
          "Edges and a table's rows move to disk, but vertices and what a job builds do not: add workers, or raise --memory-budget",
        'memory budget',
      ),
  });
}
