// A job thread. It loads the engine, waits for its assignment, and then runs the job for its own partitions.
import { parentPort, workerData } from 'node:worker_threads';
import { adjustV8 } from '../v8-settings';
import type { Assignment, ToJobThread } from '../messages';
import { runJob } from './job';
import { MainThread } from './main-thread';

// The engine's frames must not push the user's out of a stack.
Error.stackTraceLimit = 30;

if (workerData.libraries.includes('redis')) void import('ioredis');

const port = parentPort!;

function start(assignment: Assignment): void {
  // An earlier job in this process waits at its last barrier for ever. Without its listeners, it is garbage.
  port.removeAllListeners('message').on('message', hear);
  const mainThread = new MainThread(port, assignment);
  const fail = (error: unknown): void => void mainThread.fail(error);
  process.removeAllListeners('uncaughtException').on('uncaughtException', fail);
  runJob(assignment, mainThread).catch(fail);
}

function hear(message: ToJobThread): void {
  if ('assignment' in message) start(message.assignment);
}

port.once('message', (message: ToJobThread) => (adjustV8(), hear(message)));
