// A job thread. It loads the engine, waits for its assignment, and then runs the job for its own partitions.
import { parentPort, workerData } from 'node:worker_threads';
import { adjustV8 } from '../v8-settings';
import type { Assignment } from '../messages';
import { runJob } from './job';
import { MainThread } from './main-thread';

// The engine's frames must not push the user's out of a stack.
Error.stackTraceLimit = 30;

if (workerData.libraries.includes('redis')) void import('ioredis');

parentPort!.once('message', ({ assignment }: { assignment: Assignment }) => {
  adjustV8();
  const mainThread = new MainThread(parentPort!, assignment);
  const fail = (error: unknown): void => void mainThread.fail(error);
  process.on('uncaughtException', fail);
  runJob(assignment, mainThread).catch(fail);
});
