// Stands in for the engine in a job process, and does what the job's name says.
const { writeSync } = require('node:fs');
const { Worker } = require('node:worker_threads');

setInterval(() => writeSync(4, '.'), 100);

const behaviours = {
  idle() {},
  describe: (order) => console.log(JSON.stringify({ order, env: process.env, args: process.argv.slice(2) })),
  exit: () => process.exit(3),
  abort: () => process.kill(process.pid, 'SIGSEGV'),
  throw() {
    throw new RangeError('out of bounds');
  },
  hoard() {
    const resourceLimits = { maxOldGenerationSizeMb: Number(process.argv[3]) };
    new Worker('for (const hoard = []; ; ) hoard.push(new Array(100_000).fill(0.5));', {
      eval: true,
      resourceLimits,
    });
  },
  large: () => (globalThis.kept = Buffer.alloc(100 << 20, 1)),
  terminated: () => process.kill(process.pid, 'SIGTERM'),
  killed: () => process.kill(process.pid, 'SIGKILL'),
  frozen() {
    writeSync(4, '.');
    process.kill(process.pid, 'SIGSTOP');
  },
};

process.once('message', (order) => behaviours[order.job](order));
