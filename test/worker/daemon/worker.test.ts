import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { status } from '@grpc/grpc-js';
import { createLogger } from '../../../shared/log';
import { ClusterService } from '../../../shared/rpc/contracts';
import { createServer, listen } from '../../../shared/rpc/grpc';
import { defaultMemoryBudget } from '../../../worker/daemon/memory';
import { MemoryGroup, residentKib } from '../../../worker/daemon/memory-group';
import { startWorker, type WorkerSettings } from '../../../worker/daemon/worker';
import { onCleanup } from '../../support/cleanup';
import { temporaryFolder } from '../../support/command';
import { freePort } from '../../support/ports';
import { childrenOf, isAlive } from '../../support/processes';
import { until } from '../../support/wait';

const security = { token: 'the-token' };
const MIB = 2 ** 20;

/** The master's side of Join, as far as a daemon can tell. */
async function fakeMaster(manner: 'leads' | 'standby' | 'frozen' = 'leads') {
  const master = { address: '', manner, members: [], ended: [], left: 0 };
  const server = createServer(security);
  server.addService(ClusterService.service, {
    join(call) {
      if (master.manner === 'standby')
        return call.emit('error', { code: status.UNAVAILABLE, details: 'standby' });
      call.on('data', ({ register, heartbeat, taskEnded }) => {
        if (register) master.members.push({ ...register, call });
        if (heartbeat && master.manner === 'leads') call.write({ heartbeat });
        if (taskEnded) master.ended.push(taskEnded);
      });
      call.on('end', () => (master.left++, call.end()));
    },
  });
  master.address = `127.0.0.1:${await listen(server, '127.0.0.1:0', security)}`;
  onCleanup(() => server.forceShutdown());
  return master;
}

async function daemon(masters: { address: string }[], settings: Partial<WorkerSettings> = {}) {
  const log = [];
  const worker = await startWorker({
    masters: masters.map(({ address }) => address),
    security,
    store: { directory: temporaryFolder() },
    locations: {},
    listenHost: '127.0.0.1',
    memoryBudgetBytes: 128 * MIB,
    taskScript: join(__dirname, 'scripted-task.js'),
    logger: createLogger('worker', 'info', { write: (line) => void log.push(JSON.parse(line)) }),
    ...settings,
  });
  onCleanup(worker.close);
  const logged = (message: string, fields = {}) =>
    until(`"${message}" is logged`, () =>
      log.find(
        (line) => line.msg === message && Object.keys(fields).every((key) => line[key] === fields[key]),
      ),
    );
  return { ...worker, logged };
}

async function joined(settings?: Partial<WorkerSettings>) {
  const master = await fakeMaster();
  const worker = await daemon([master], settings);
  await worker.logged('joined');
  const start = async (job: string, epoch = 1): Promise<number> => {
    master.members.at(-1).call.write({ startTask: { job, epoch } });
    return (await worker.logged('task started', { job, epoch })).jobPid;
  };
  return { master, worker, start };
}

const gone = (pid: number) => until(`process ${pid} is gone`, () => !isAlive(pid));

test('a worker passes over dead, standby and frozen masters to the one that leads', async () => {
  const dead = { address: `127.0.0.1:${await freePort()}` };
  const leader = await fakeMaster();
  const others = [dead, await fakeMaster('standby'), await fakeMaster('frozen')];
  const worker = await daemon([...others, leader], { silenceMs: 1000 });
  expect((await worker.logged('joined')).master).toBe(leader.address);
  expect(leader.members[0]).toMatchObject({ host: '127.0.0.1', memoryBudgetBytes: 128 * MIB });
});

test('a worker whose master falls silent stops its tasks, is not ready, and returns as a new member', async () => {
  const { master, worker, start } = await joined({ silenceMs: 1500, health: '127.0.0.1:0' });
  const probe = async (path: string) => (await fetch(`http://${worker.healthAddress}${path}`)).status;
  const task = await start('idle');
  expect(await probe('/readyz')).toBe(200);

  master.manner = 'frozen';
  await worker.logged('lost the master');
  await gone(task);
  expect([await probe('/healthz'), await probe('/readyz')]).toEqual([200, 503]);

  master.manner = 'leads';
  await until('it is ready again', async () => (await probe('/readyz')) === 200);
  expect(master.members.at(-1).worker).not.toBe(master.members[0].worker);
  expect(master.ended).toEqual([]);
});

test('a worker gives up when its token is refused', async () => {
  const master = await fakeMaster();
  const worker = await daemon([master], { security: { token: 'wrong' } });
  await expect(worker.stopped).rejects.toThrow(`the master at ${master.address} refused this worker's token`);
  expect(master.members).toEqual([]);
});

test('a worker that cannot reach Redis does not join, and can still be closed', async () => {
  const master = await fakeMaster();
  const worker = await daemon([master], { store: { redisUrl: `redis://127.0.0.1:${await freePort()}` } });
  await new Promise((resolve) => setTimeout(resolve, 300));
  await worker.close();
  expect(master.members).toEqual([]);
});

test('a task runs in the warm spare, with the secrets in its order and nowhere else', async () => {
  Object.assign(process.env, {
    SUPERSTEP_TOKEN: 'the-token',
    COPY: 'the-token',
    SUPERSTEP_REDIS: 'x',
    KEPT: 'yes',
    NODE_OPTIONS: '--no-warnings --max-old-space-size=4000',
  });
  const { master, worker, start } = await joined({ threads: 2, memoryBudgetBytes: 400 * MIB });
  delete process.env.NODE_OPTIONS;
  const spares = childrenOf(process.pid);
  expect(spares).toContain(await start('describe'));

  const { order, env, args } = JSON.parse(
    (await worker.logged('a job process wrote')).text.replace('the-token', 'in order'),
  );
  expect(order).toMatchObject({ epoch: 1, master: master.address, security: { token: 'in order' } });
  expect(JSON.stringify([env, args])).not.toMatch(/the-token|SUPERSTEP_REDIS/);
  expect(env.KEPT).toBe('yes');
  // Two threads, each with half the budget, and no flag that would override that.
  expect([args, env.NODE_OPTIONS]).toEqual([['2', '200', String(400 * 2 ** 20), 'grpc'], '--no-warnings ']);
});

test.each([
  ['exit', false, /called process\.exit\(3\)/],
  ['throw', false, /crashed \(status 1\): RangeError: out of bounds/],
  ['abort', false, /crashed \(SIGSEGV\)/],
  ['hoard', false, /ran out of memory.* 128 MiB.*--memory-budget/],
  ['killed', true, /was killed \(SIGKILL\)/],
  ['terminated', true, /was killed \(SIGTERM\)/],
  ['frozen', true, /was frozen for 1.5 s/],
])('the end of a job process is explained: %s', async (job, retry, message) => {
  const { master, start } = await joined(job === 'frozen' ? { silenceMs: 1500 } : {});
  const task = await start(job);
  expect(await until('the end is reported', () => master.ended[0])).toMatchObject({
    task: { job, epoch: 1 },
    retry,
    failure: { kind: retry ? 'cluster' : 'job', message: expect.stringMatching(message) },
  });
  expect(isAlive(task)).toBe(false);
});

describe('a lack of memory', () => {
  const failure = { kind: 'job', message: expect.stringMatching(/ran out of memory.*add workers/) };

  test('is named, and not retried, when the system kills for it', async () => {
    const folder = temporaryFolder({ 'memory.events': 'oom_kill 0' });
    const { master, start } = await joined({ memoryGroup: new MemoryGroup(folder) });
    const task = await start('idle');
    writeFileSync(join(folder, 'memory.events'), 'oom_kill 1');
    process.kill(task, 'SIGKILL');
    expect(await until('the end is reported', () => master.ended[0])).toMatchObject({
      retry: false,
      failure,
    });
  });

  (process.platform === 'linux' ? test : test.skip)(
    'ends the largest job before the whole container dies',
    async () => {
      let large = 0;
      const memoryGroup = new MemoryGroup(temporaryFolder({ 'memory.oom.group': '1' }));
      memoryGroup.fullness = () => (large && isAlive(large) ? 0.96 : 0.5);
      const { master, start } = await joined({ memoryGroup });
      const [small, growing] = [await start('idle'), await start('large')];
      await until('it has grown', () => residentKib(growing) > 100 * 1024);
      large = growing;
      expect(await until('the end is reported', () => master.ended[0], 5000)).toMatchObject({
        task: { job: 'large' },
        retry: false,
        failure,
      });
      expect(isAlive(small)).toBe(true);
    },
  );
});

test('a new epoch replaces the old one, and late orders for the old one change nothing', async () => {
  const { master, start } = await joined();
  const first = await start('idle', 1);
  const second = await start('idle', 2);
  await gone(first);

  master.members[0].call.write({ stopTask: { job: 'idle', epoch: 1 } });
  master.members[0].call.write({ startTask: { job: 'idle', epoch: 1 } });
  await start('exit');
  await until('the end is reported', () => master.ended[0]);
  expect(isAlive(second)).toBe(true);
  expect(master.ended.map(({ task }) => task.job)).toEqual(['exit']);
});

test('closing says goodbye and leaves no process, not even a frozen one', async () => {
  const before = childrenOf(process.pid);
  const { master, worker, start } = await joined();
  await start('frozen');
  await start('idle');
  await worker.close();
  expect(childrenOf(process.pid).filter((pid) => !before.includes(pid))).toEqual([]);
  expect(master.left).toBe(1);
});

test.each([
  ['a machine shares half its memory among its cores', undefined, 1, 0, 1000],
  ['a worker gets a share for each of its threads', undefined, 4, 0, 4000],
  ['but for no more threads than there are cores', undefined, 16, 0, 8000],
  ['a local run shares it among its workers', 2, 1, 2 ** 64, 4000],
  ['a container gives three quarters of its limit', undefined, 4, 2000, 1500],
])('%s', (_, workers, threads, limitBytes, budget) => {
  expect(defaultMemoryBudget(workers, threads, { memoryBytes: 16_000, limitBytes, cores: 8 })).toBe(budget);
});
