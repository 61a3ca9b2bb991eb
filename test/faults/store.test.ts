// `--store`: processes that disagree about it, stores that fail, and bytes that nothing needs.
import { copyFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { joinStore, openStore } from '../../shared/store/open';
import { answer, refusal, S3Server } from '../shared/files/s3-server';
import { onCleanup } from '../support/cleanup';
import { startCluster, type ClusterOptions, type TestCluster } from '../support/cluster';
import { temporaryFolder } from '../support/command';
import { GATED_EDGES, GATED_JOB, GATED_OUTPUT, GatedRun } from '../support/gates';
import type { TestProcess } from '../support/processes';
import { RedisProcess, testClient } from '../support/redis';
import { chunkFiles, kindsOf, largestInRedis, s3Env } from '../support/stores';
import { until } from '../support/wait';

jest.setTimeout(120_000);

const files = { 'edges.txt': GATED_EDGES };
const IN_FOLDER = ['--store', 'data://store'];
const LOAD = ['load', 'ring', '--edges', 'edges.txt'];

const inFolder = (options?: ClusterOptions) =>
  startCluster({ workers: 1, workerArgs: IN_FOLDER, files, ...options });
const chunksOf = (cluster: TestCluster, kind = '', store = 'store') =>
  chunkFiles(join(cluster.folder, store)).filter((path) => basename(path).startsWith(kind));
const runOnGraph = (cluster: TestCluster) => cluster.run(['run', GATED_JOB, '--graph', 'ring']);
const succeeds = async (cluster: TestCluster, args: string[]) =>
  expect(await cluster.run(args)).toMatchObject({ status: 0 });

/** A request is tried twice, so that an outage outlasts the client's own retries. */
async function inS3(options?: ClusterOptions) {
  const s3 = new S3Server();
  const env = { ...s3Env(await s3.listen()), AWS_MAX_ATTEMPTS: '2' };
  const cluster = await startCluster({
    workerArgs: ['--store', 's3://bucket/store'],
    files,
    env,
    ...options,
  });
  return { s3, cluster, kinds: () => kindsOf([...s3.objects.keys()]).join() };
}

async function stop(process: TestProcess): Promise<void> {
  process.signal('SIGTERM');
  await process.outcome;
}

describe('agreeing on a store', () => {
  test.each<[string, ClusterOptions]>([
    ['only the workers', {}],
    ['only the master', { workerArgs: [], masterArgs: IN_FOLDER }],
    ['both', { masterArgs: ['--store', 'data://store/', '--data-dir', '.'] }],
  ])('it is enough that %s name it', async (_, options) => {
    const cluster = await inFolder(options);
    await succeeds(cluster, LOAD);
    expect((await runOnGraph(cluster)).stdout).toBe(GATED_OUTPUT);
    expect(kindsOf(chunksOf(cluster))).toEqual(expect.arrayContaining(['graph', 'result', 'upload']));
    expect(await largestInRedis(testClient(cluster.redisUrl))).toBeLessThan(400);
  });

  test('a result, a graph and a half-run job from before there was a store still open', async () => {
    const cluster = await startCluster({ workers: 1, files });
    await succeeds(cluster, LOAD);
    const earlier = new GatedRun().start(cluster);
    await earlier.succeeds();
    const run = new GatedRun(7, 17).start(cluster);
    await run.holds(7, 1);
    await cluster.workers[0].killAll();
    await cluster.addWorker(IN_FOLDER);
    // By now the checkpoint has its edges in Redis and its values in the store.
    await run.holds(17, 1);
    expect(chunksOf(cluster, 'checkpoint')).not.toEqual([]);
    await cluster.workers[1].killAll();
    await cluster.addWorker();
    expect(await run.succeeds()).toMatchObject([{ resumedFrom: 5 }, { resumedFrom: 15 }]);
    expect((await cluster.run(['results', await earlier.jobId()])).stdout).toBe(GATED_OUTPUT);
    expect((await runOnGraph(cluster)).stdout).toBe(GATED_OUTPUT);
  });

  test('the store named last takes new bytes, and the earlier one is still read and cleaned', async () => {
    const cluster = await inFolder();
    await succeeds(cluster, LOAD);
    await cluster.addWorker(['--store', 'data://second']);
    const resultsBefore = chunksOf(cluster, 'result');
    expect((await runOnGraph(cluster)).stdout).toBe(GATED_OUTPUT);
    expect(chunksOf(cluster, 'result')).toEqual(resultsBefore);
    const inSecond = chunksOf(cluster, 'result', 'second');
    expect(inSecond).not.toEqual([]);

    await cluster.addWorker(['--store', 'redis']);
    expect((await runOnGraph(cluster)).stdout).toBe(GATED_OUTPUT);
    expect(chunksOf(cluster, 'result', 'second')).toEqual(inSecond);
    await succeeds(cluster, ['drop', 'ring']);
    await until('the graph is gone', () => chunksOf(cluster, 'graph').length === 0);
  });

  test('a worker whose folder is not the shared one says so, and does not join', async () => {
    const cluster = await inFolder();
    const own = temporaryFolder();
    const worker = cluster.startServer('worker', [
      '--master',
      cluster.address,
      '--data-dir',
      own,
      ...IN_FOLDER,
    ]);
    await worker.prints(/the store data:\/\/store is not at .*same shared folder as its --data-dir|"joined"/);
    expect(worker.logged('joined')).toEqual([]);
    await stop(worker);
  });
});

describe('a store that fails', () => {
  test('S3 answers 503 during a checkpoint: the job goes on from the one before', async () => {
    const { s3, cluster } = await inS3();
    const run = new GatedRun(7).start(cluster);
    await run.holds(7, 2);
    s3.fault = (_, response) => answer(response, refusal(503, 'SlowDown'));
    run.release();
    await cluster.masters[0].prints(/the store s3:\/\/bucket\/store does not answer: SlowDown/);
    s3.fault = undefined;
    expect((await run.succeeds()).at(-1)).toMatchObject({ resumedFrom: 5 });
  });

  test('the first reply about each object breaks off: no job notices', async () => {
    const { s3, cluster } = await inS3();
    const seen = new Set<string>();
    s3.fault = (request, response, serve) => {
      const reply = serve();
      const what = `${request.method} ${request.url}`;
      if (seen.has(what)) return answer(response, reply);
      seen.add(what);
      if (Buffer.isBuffer(reply.body))
        response.writeHead(200, { 'content-length': reply.body.length }).write(reply.body.subarray(0, 9));
      request.socket.end();
    };
    expect(await new GatedRun().start(cluster).succeeds()).toEqual([]);
  });

  test('S3 stays away: a job fails with the reason, the master still answers, and nothing is lost or left', async () => {
    const { s3, cluster, kinds } = await inS3({ workers: 1, masterArgs: ['--max-retries', '1'] });
    await succeeds(cluster, LOAD);
    const run = new GatedRun(7).start(cluster);
    await run.holds(7, 1);
    s3.fault = (request) => request.socket.destroy();
    run.release();
    expect(await run.fails()).toMatch(
      /gave up after 2 failures .* the store s3:\/\/bucket\/store does not answer/,
    );
    expect((await cluster.run(['graphs'])).stdout).toContain('ring');
    await cluster.masters[0].prints(/could not tidy the store/);
    expect(kinds()).toContain('checkpoint');

    s3.fault = undefined;
    await until('the checkpoint is gone', () => !kinds().includes('checkpoint'), 20_000);
    expect((await runOnGraph(cluster)).stdout).toBe(GATED_OUTPUT);
  });

  test('a shared folder is away during a recovery: its checkpoint is not given up', async () => {
    const cluster = await inFolder({ workers: 2 });
    const run = new GatedRun(12).start(cluster);
    await run.holds(12, 2);
    const store = join(cluster.folder, 'store');
    renameSync(store, `${store}-away`);
    await cluster.workers[0].killAll();
    await cluster.masters[0].prints(/the store data:\/\/store is not at|expired or is damaged/);
    renameSync(`${store}-away`, store);
    expect((await run.succeeds()).at(-1)).toMatchObject({ resumedFrom: 10 });
  });

  test.each<[string, (path: string) => void]>([
    ['damaged', (path) => writeFileSync(path, 'bytes that Superstep did not write')],
    ['missing', (path) => rmSync(path, { force: true })],
  ])('objects are %s: a checkpoint is made anew, and a graph or a result is named', async (_, spoil) => {
    const cluster = await inFolder();
    await succeeds(cluster, LOAD);
    const run = new GatedRun(12).start(cluster);
    await run.holds(12, 1);
    await cluster.workers[0].killAll();
    for (const path of chunksOf(cluster, 'checkpoint')) spoil(path);
    await cluster.addWorker();
    expect((await run.succeeds()).at(-1)).toMatchObject({ resumedFrom: 0 });

    for (const path of [...chunksOf(cluster, 'graph'), ...chunksOf(cluster, 'result')]) spoil(path);
    expect((await runOnGraph(cluster)).stderr).toMatch(
      /the graph "ring" is damaged .*chunk 0 of graph-.* in data:\/\/store/,
    );
    expect((await cluster.run(['results', await run.jobId()])).stderr).toMatch(
      /the result of job \w+ is lost/,
    );
    await succeeds(cluster, [...LOAD, '--replace']);
    expect((await runOnGraph(cluster)).stdout).toBe(GATED_OUTPUT);
  });

  test('the disk is full: the job says so, and the graph that it was to replace stays', async () => {
    const cluster = await inFolder({ files: { ...files, 'other.txt': '1 2\n' } });
    await succeeds(cluster, LOAD);
    const before = chunksOf(cluster, 'graph');
    await stop(cluster.workers[0]);
    const replacing = cluster.start(['load', 'ring', '--edges', 'data://other.txt', '--replace']);
    const redis = testClient(cluster.redisUrl);
    const oldFolder = basename(before[0]).split('.')[0];
    const key = await until('the job has its folder', async () =>
      (await redis.keys('superstep:folder:graph-*')).find((each) => !each.endsWith(oldFolder)),
    );
    // The new graph's files will have the same names as the old one's. Each write to this device fails with ENOSPC.
    for (const path of before) {
      // With a record, the link is not swept before the job comes to it.
      await redis.hset(key, `${basename(path).split('.')[1]}#at`, 'data://store');
      symlinkSync('/dev/full', path.replace(oldFolder, key.split(':')[2]));
    }
    await cluster.addWorker();

    expect(await replacing.outcome).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('the store data://store is full (no space left on device)'),
    });
    await until('the new files are gone', () => chunksOf(cluster, 'graph').length === before.length);
    expect((await runOnGraph(cluster)).stdout).toBe(GATED_OUTPUT);
  });
});

describe('cleaning up', () => {
  test('earlier checkpoints go while a job runs, the last when it is cancelled, and the rest when it expires', async () => {
    const cluster = await inFolder({ masterArgs: ['--retention', '5'] });
    const run = new GatedRun(7, 17).start(cluster);
    await run.holds(7, 1);
    const first = chunksOf(cluster, 'checkpoint');
    run.release();
    await run.holds(17, 1);
    const left = () => chunksOf(cluster, 'checkpoint').length;
    await until('only one checkpoint is left', () => left() <= first.length + 2, 20_000);
    await succeeds(cluster, ['cancel', await run.jobId()]);
    await until('the store is empty', () => chunksOf(cluster).length === 0, 20_000);
  });

  test("a write that arrives after its job has ended goes, and a stranger's file stays", async () => {
    const { s3, cluster, kinds } = await inS3({ workers: 1 });
    let deliver: (() => void) | undefined;
    s3.fault = (request, response, serve) => {
      if (request.method === 'PUT' && request.url!.includes('checkpoint-')) deliver = serve;
      else answer(response, serve());
    };
    const run = new GatedRun().start(cluster);
    await until('a write is under way', () => deliver);
    await succeeds(cluster, ['cancel', await run.jobId()]);
    await stop(cluster.masters[0]);
    deliver!();
    const late = [...s3.objects.keys()].find((key) => key.includes('checkpoint-'))!;
    const strangers = [`${dirname(late)}/README.txt`, `store/${basename(late)}`];
    for (const key of strangers) s3.objects.set(key, { bytes: Buffer.from('mine') });

    await cluster.addMaster([], cluster.masters[0]);
    await until('the late write is gone', () => !s3.objects.has(late), 20_000);
    expect([...s3.objects.keys()]).toEqual(expect.arrayContaining(strangers));
    expect(kinds()).toContain('upload');
  });

  test('a sweep spares a blob that is half written', async () => {
    const s3 = new S3Server();
    jest.replaceProperty(process, 'env', { ...process.env, ...s3Env(await s3.listen()) });
    onCleanup(() => jest.restoreAllMocks());
    const { store, sweep } = await openDirectly((await RedisProcess.start()).url, {
      location: 's3://bucket',
    });
    let finish: (() => void) | undefined;
    s3.fault = (request, response, serve) => {
      const reply = () => answer(response, serve());
      if (request.method === 'PUT' && request.url!.includes('.1.chunk')) finish = reply;
      else reply();
    };
    const bytes = Buffer.alloc(2 ** 21, 'graph');
    const writing = store.put('live', 'blob', [bytes]);
    await until('the first chunk is written', () => finish && s3.objects.size === 1);
    const garbage = [...s3.objects.keys()][0].replace('live', 'removed');
    s3.objects.set(garbage, { bytes });
    sweep();
    await until('the sweep is done', () => !s3.objects.has(garbage));
    finish!();
    await writing;
    expect((await store.get('live', 'blob')).equals(bytes)).toBe(true);
  });

  test('a Redis that has become a replica, and may be behind, has nothing deleted', async () => {
    const [redis, dataDir] = [await RedisProcess.start(), temporaryFolder()];
    const { store, sweep, failures } = await openDirectly(redis.url, { location: 'data://', dataDir });
    await store.put('live', 'blob', []);
    const [path] = chunkFiles(dataDir);
    copyFileSync(path, path.replace('live', 'newer'));
    // Its new primary never lets it in, so it keeps the data that it has.
    const primary = await RedisProcess.start(['requirepass secret']);
    await testClient(redis.url).replicaof('127.0.0.1', primary.port);
    sweep();
    await until('the sweep is done', () => failures.length > 0 || chunkFiles(dataDir).length < 2);
    expect(chunkFiles(dataDir)).toHaveLength(2);
  });
});

/** A store in this process, with the open folder `live`. */
async function openDirectly(redisUrl: string, outside: { location: string; dataDir?: string }) {
  await joinStore({ redisUrl, outside });
  const store = await openStore({ redisUrl, outside });
  const over = new AbortController();
  onCleanup(() => (over.abort(), store.close()));
  await store.openFolder('live');
  const failures: string[] = [];
  return {
    store,
    failures,
    sweep: () => void store.keepTidy!(over.signal, (reason) => failures.push(reason)),
  };
}
