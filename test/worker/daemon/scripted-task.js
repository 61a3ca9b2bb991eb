// Stands in for the engine in a job process, and does what the job's name says.
const { writeSync } = require('node:fs');

setInterval(() => writeSync(4, '.'), 100);

const behaviours = {
  idle() {},
  describe: (order) => console.log(JSON.stringify({ order, env: process.env, flags: process.execArgv })),
  exit: () => process.exit(3),
  abort: () => process.kill(process.pid, 'SIGSEGV'),
  throw() {
    throw new RangeError('out of bounds');
  },
  hoard() {
    for (const hoard = []; ;) hoard.push(new Array(100_000).fill(0.5));
  },
  terminated: () => process.kill(process.pid, 'SIGTERM'),
  killed: () => process.kill(process.pid, 'SIGKILL'),
  frozen() {
    writeSync(4, '.');
    process.kill(process.pid, 'SIGSTOP');
  },
};

process.once('message', (order) => behaviours[order.job](order));
