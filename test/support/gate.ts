// The job's side of gates.ts.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';

/** Gives the function that a job calls in each superstep. Without a folder of gates it does nothing. */
export function gatesIn(gates?: string): (superstep: number) => void {
  let current = -1;
  return (superstep) => {
    if (!gates || superstep === current) return;
    if (current < 0) writeFileSync(join(gates, `began-${superstep}`), '');
    current = superstep;
    if (!existsSync(join(gates, `closed-${superstep}`))) return;
    const held = join(gates, `held-${superstep}-${process.pid}-${threadId}-${process.ppid}`);
    writeFileSync(held, '');
    // Blocks the thread, as a long superstep would.
    while (existsSync(held)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  };
}
