import { status } from '@grpc/grpc-js';
import { FakeWorker, relayTo, startTestMaster } from '../fakes';

async function twoWorkersRunning(options = {}) {
  const master = await startTestMaster(options);
  const relay = await relayTo(master.address);
  const [a, b] = [await master.join('a'), await master.join('b', relay.address)];
  const { id } = await master.submit();
  const tasks = await Promise.all([a.task(), b.task()]);
  return { master, id, a, b, tasks, relay };
}

test('tasks learn of each other and get the sum of their active messages', async () => {
  const { master, id, tasks } = await twoWorkersRunning();
  const releases = await Promise.all(
    tasks.map((task, i) => task.arrive('superstep', { activeMessages: 2 + i })),
  );

  expect(tasks[0].begin).toMatchObject({
    holders: [0, 1],
    members: [{ address: 'a:1' }, { address: 'b:1' }],
  });
  expect(releases).toMatchObject([{ activeMessages: 5 }, { activeMessages: 5 }]);
  expect(await master.status(id)).toMatchObject({ supersteps: 1 });
  expect((await master.call('list', {})).workers).toMatchObject([
    { id: 'a', jobs: [id] },
    { id: 'b', jobs: [id] },
  ]);
});

test.each([
  ['worker b left', ({ b }) => b.stream.call.end()],
  ['worker b was lost: its connection broke', ({ relay }) => relay.cut()],
  ['worker b was lost: no heartbeat for 1.5 s', ({ b }) => clearInterval(b.heartbeats)],
])('the survivor takes over when %s', async (reason, lose) => {
  const cluster = await twoWorkersRunning({ workerTimeoutMs: 1500 });
  const { master, id, a, tasks } = cluster;
  lose(cluster);

  expect(await a.stream.next('stopTask')).toEqual({ job: id, epoch: 0 });
  await expect(tasks[0].arrive('opened')).rejects.toMatchObject({ code: status.UNAVAILABLE });
  expect(await a.task()).toMatchObject({ id: { epoch: 1 }, begin: { holders: [0, 0] } });
  expect((await master.status(id)).recoveries).toMatchObject([{ reason }]);
});

test("a daemon's report of a job process that died by its own fault fails the job", async () => {
  const { master, id, b, tasks } = await twoWorkersRunning();
  const failure = { kind: 'job', message: 'the job called process.exit(3)', stack: '' };
  b.stream.call.write({ taskEnded: { task: tasks[1].id, failure } });

  expect((await master.watch(id)).at(-1).job.failure).toEqual(failure);
});

test('a worker of another release, or with a taken id, is turned away', async () => {
  const master = await startTestMaster();
  await master.join('a');

  await expect(
    new FakeWorker(master.address, master.store, 'b', '0.0.0').stream.next('heartbeat'),
  ).rejects.toMatchObject({
    code: status.FAILED_PRECONDITION,
    details: expect.stringContaining('this worker 0.0.0'),
  });
  await expect(master.join('a')).rejects.toMatchObject({ code: status.INVALID_ARGUMENT });
  expect((await master.call('list', {})).workers).toMatchObject([{ id: 'a' }]);
});
