// The job process. A daemon starts it ahead of need, and then sends it one order.
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { MasterLink } from './master-link';
import { runTask } from './task';
import type { TaskOrder } from './task-order';

/**
 * A thread of its own beats on the daemon's pipe however busy the job is, and ends the process when that breaks.
 * It calls only short functions, and so no timer, because `withRoomToInline` changes the limits of every thread.
 */
const PULSE = `
  const { writeSync } = require('node:fs');
  const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
  for (;;) {
    try {
      writeSync(4, '.');
    } catch (error) {
      if (error.code !== 'EAGAIN') process.kill(process.pid, 'SIGKILL');
    }
    Atomics.wait(neverSignalled, 0, 0, 500);
  }
`;
new Worker(PULSE, { eval: true, trackUnmanagedFds: false });

// A graph in typed arrays leaves the heap so small that one superstep's buffers would set off a full collection.
setFlagsFromString('--heap-growing-percent=300');
// The engine's frames must not push the user's out of a stack.
Error.stackTraceLimit = 30;

process.once('message', (order: TaskOrder) => {
  const master = new MasterLink(order);
  const fail = (error: unknown): void => void master.fail(error);
  process.on('uncaughtException', fail);
  runTask(order, master).then(() => process.exit(0), fail);
});
