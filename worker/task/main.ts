// The job process. A daemon starts it ahead of need, with its thread count, their heap limit, its memory budget and
// the libraries to load as arguments, and then sends it an order. This, its main thread, runs no code of the job or
// the engine, so it is never busy for long.
import { startPulse } from './main-thread/pulse';
import { startJobThreads } from './main-thread/job-threads';
import type { TaskOrder } from './task-order';

const [threadCount, heapMib, budgetBytes] = process.argv.slice(2).map(Number);
const libraries = process.argv.slice(5);
const threads = startJobThreads(threadCount, heapMib, libraries);

// Loaded only now, so that it and the threads' engines load side by side.
const { loadPeers, runTask } = require('./main-thread/task') as typeof import('./main-thread/task');
if (libraries.includes('grpc')) loadPeers();
// A service manager signals all of a worker's processes. This one must go on until its daemon has handed over.
process.on('SIGTERM', () => {});
startPulse();
process.on('message', (order: TaskOrder) => void runTask(order, threads, budgetBytes));
