import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { loadPackageDefinition, status } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { encodeChunk } from '../../../shared/results/result-chunk';
import { tokenMetadata } from '../../../shared/rpc/grpc';
import { resultFolder } from '../../../shared/store/blob-store';
import { openUpload, uploadFolderOf } from '../../../shared/store/uploads';
import { temporaryFolder } from '../../support/command';
import { until } from '../../support/wait';
import { connect, health, security, startTestMaster } from '../fakes';

const refusal = (code: status, text = '') => ({ code, details: expect.stringContaining(text) });

async function finishedJob(chunks, columns?, spec = {}) {
  const master = await startTestMaster();
  const worker = await master.join();
  const { id } = await master.submit(spec);
  await (await worker.task()).finish(chunks, columns);
  await master.watch(id);
  return { master, id };
}

describe('Submit', () => {
  test.each([
    [{ algorithm: undefined }, 'either an `algorithm` or a `job_file`'],
    [{ algorithm: 'pagerang' }, 'pagerank'],
    [{ algorithm: 'sssp' }, 'source'],
    [{ algorithm: undefined, jobFile: 'job.js' }, 'location of an upload'],
    [{ input: undefined }, 'no edge file'],
    [{ input: { edges: [''] } }, 'empty'],
    [{ input: { edges: ['upload://nonsense'] } }, 'not a location'],
    [{ input: { edges: [`upload://${'0'.repeat(32)}/gone.csv`] } }, 'gone.csv has expired'],
    [{ input: { edges: ['data://e'], format: 'xml' } }, 'unknown input format "xml"'],
    [{ input: { edges: ['data://e'], idType: 'int' } }, 'unknown id type'],
    [{ output: {} }, 'needs a `location`'],
    [{ output: { location: 'data://out', format: 'xls' } }, 'unknown output format'],
    [{ partitionStrategy: 'Best' }, 'EdgePartition2D'],
    [{ partitions: 1025 }, 'at most 1024 partitions'],
    [{ timeoutSeconds: -1 }, 'timeout'],
    [{ timeoutSeconds: NaN }, 'timeout'],
  ])('refuses %j as an invalid argument', async (spec, text) => {
    const master = await startTestMaster();

    await expect(master.submit(spec)).rejects.toMatchObject(refusal(status.INVALID_ARGUMENT, text));
  });

  test('refuses a job file where only built-ins run', async () => {
    const master = await startTestMaster({ builtinOnly: true });
    const jobFile = await master.upload('job.js', Buffer.from('code'));

    await expect(master.submit({ algorithm: undefined, jobFile })).rejects.toMatchObject(
      refusal(status.PERMISSION_DENIED),
    );
    await expect(master.submit()).resolves.toMatchObject({ name: 'wcc', state: 'JOB_STATE_QUEUED' });
  });

  test('refuses what is above a limit', async () => {
    const master = await startTestMaster({ maxQueuedJobs: 1, maxBundleBytes: 3 });
    const jobFile = await master.upload('job.js', Buffer.from('code'));
    const exhausted = (text: string) => refusal(status.RESOURCE_EXHAUSTED, text);

    await expect(master.submit({ algorithm: undefined, jobFile })).rejects.toMatchObject(
      exhausted('has 4 bytes'),
    );
    await expect(master.submit({ name: 'x'.repeat(2 ** 20) })).rejects.toMatchObject(exhausted('the spec'));
    await master.submit();
    await expect(master.submit()).rejects.toMatchObject(exhausted('the queue is full'));
  });

  test('makes one job of simultaneous requests that share an id, and lists the newest first', async () => {
    const master = await startTestMaster();
    const spec = { algorithm: undefined, jobFile: await master.upload('job.js', Buffer.from('code')) };
    const [first, repeat] = await Promise.all([master.submit(spec, 'same'), master.submit(spec, 'same')]);
    const other = await master.submit();

    expect(repeat.id).toBe(first.id);
    expect((await master.call('list', {})).jobs).toMatchObject([
      { id: other.id },
      { id: first.id, name: 'job.js' },
    ]);
    expect((await master.call('list', { limit: 1 })).jobs).toHaveLength(1);
  });

  test('refuses a request id that belongs to another job, and knows uploads by their content', async () => {
    const master = await startTestMaster();
    const reading = async (text) => ({ input: { edges: [await master.upload('e.csv', Buffer.from(text))] } });
    const spec = await reading('1,2');
    const { id } = await master.submit(spec, 'once');
    await master.store.removeFolder(uploadFolderOf(spec.input.edges[0]));

    expect((await master.submit(spec, 'once')).id).toBe(id);
    expect((await master.submit(await reading('1,2'), 'once')).id).toBe(id);
    for (const [other, field] of [
      [await reading('1,3'), 'input'],
      [{ ...spec, algorithm: 'scc' }, 'algorithm'],
      [{ ...spec, params: { iterations: '2' } }, 'params'],
    ]) {
      await expect(master.submit(other, 'once')).rejects.toMatchObject(
        refusal(status.INVALID_ARGUMENT, `belongs to job ${id}, which differs in its ${field};`),
      );
    }
  });
});

describe('Upload', () => {
  test('stores the bytes of all messages', async () => {
    const master = await startTestMaster();
    const pieces = [randomBytes(3 * 2 ** 20), randomBytes(2 * 2 ** 20)];
    const upload = await openUpload(master.store, await master.upload('edges.csv', ...pieces));

    expect(upload.name).toBe('edges.csv');
    expect((await upload.read(0, Infinity)).equals(Buffer.concat(pieces))).toBe(true);
  });

  test.each(['is above the limit', 'is cancelled'])('leaves nothing of a file that %s', async (fate) => {
    const directory = temporaryFolder();
    const master = await startTestMaster({ store: { directory }, maxUploadBytes: 10 });
    const uploads = () => readdirSync(directory).filter((name) => name.startsWith('upload-'));
    let code;
    const call = master.jobs.upload(tokenMetadata(security), (error) => (code = error?.code));
    call.write({ name: 'edges.csv', data: Buffer.alloc(10) });
    await until('the upload has begun', () => uploads().length === 1);

    if (fate === 'is cancelled') call.cancel();
    else call.write({ data: Buffer.alloc(1) });

    expect(await until('it is answered', () => code)).toBe(
      fate === 'is cancelled' ? status.CANCELLED : status.RESOURCE_EXHAUSTED,
    );
    await until('the upload is gone', () => uploads().length === 0, 5000);
  });
});

describe('Watch', () => {
  test('tells an early and a late watcher the same story, and logs no superstep', async () => {
    const master = await startTestMaster();
    const worker = await master.join();
    const { id } = await master.submit({ checkpointEvery: 2 });
    const early = master.watch(id);
    const task = await worker.task();
    await task.arrive('loaded');
    task.stream.call.write({ note: { kind: 'log', text: 'hello' } });
    await task.supersteps(0, 2);
    await task.finish();

    const events = await early;
    expect(events.map(({ event, job }) => job?.state.replace('JOB_STATE_', '') ?? event).join(' ')).toBe(
      'QUEUED LOADING RUNNING note superstep superstep superstep checkpoint WRITING SUCCEEDED',
    );
    expect(events[3].note).toEqual({ kind: 'log', text: 'hello', worker: 'a' });
    expect(await master.watch(id)).toEqual(events);
    expect(master.logs.filter((line) => 'superstep' in line)).toMatchObject([
      { msg: 'checkpoint committed', job: id, epoch: 0, superstep: 2 },
    ]);
  });

  test('ends with a cancel', async () => {
    const master = await startTestMaster();
    const { id } = await master.submit();
    const events = master.watch(id);

    expect((await master.call('cancel', { jobId: id })).job.state).toBe('JOB_STATE_CANCELLED');
    expect((await events).at(-1).job.failure.kind).toBe('cancelled');
  });
});

describe('Results', () => {
  test('gives numbers as numbers and all else as JSON, chunk after chunk', async () => {
    const { master, id } = await finishedJob([
      [Float64Array.of(1, 2), Float64Array.of(0.5, Infinity)],
      [['007'], [new Map([['k', new Set([1])]])]],
    ]);

    expect((await master.results(id)).flatMap(({ rows }) => rows)).toMatchObject([
      { id: '1', number: 0.5 },
      { id: '2', number: Infinity },
      { id: '007', json: '{"k":[1]}' },
    ]);
  });

  test("gives a triplet's three values as one object", async () => {
    const { master, id } = await finishedJob(
      [[[1], [2], ['a'], ['b'], [3]]],
      ['src', 'dst', 'srcValue', 'dstValue', 'value'],
    );

    expect((await master.results(id))[0].rows).toMatchObject([
      { id: '', src: '1', dst: '2', json: '{"srcValue":"a","dstValue":"b","value":3}' },
    ]);
  });

  test("carries a value above gRPC's message limit in pieces, as rows and packed", async () => {
    const large = '😀'.repeat(1_200_000);
    const chunk = [
      [1, 2, 3],
      ['before', large, 'after'],
    ];
    const { master, id } = await finishedJob([chunk]);

    const joined = [];
    let isContinued = false;
    for (const { rows, continued } of await master.results(id)) {
      if (isContinued) joined.at(-1).json += rows.shift().json;
      joined.push(...rows);
      isContinued = continued;
    }
    expect(joined.map((row) => [row.id, JSON.parse(row.json) === chunk[1][row.id - 1]])).toEqual([
      ['1', true],
      ['2', true],
      ['3', true],
    ]);

    const pieces = await master.results(id, true);
    expect(pieces.findIndex(({ continued }) => !continued)).toBe(pieces.length - 1);
    expect(Buffer.concat(pieces.map(({ packed }) => packed)).equals(Buffer.concat(encodeChunk(chunk)))).toBe(
      true,
    );
  });

  test('says why there are none', async () => {
    const { master, id } = await finishedJob([], undefined, { output: { location: 'data://out' } });
    const queued = await master.submit({ workers: 2 });

    await expect(master.results(id)).rejects.toMatchObject(refusal(status.FAILED_PRECONDITION, 'data://out'));
    await expect(master.results(queued.id)).rejects.toMatchObject(
      refusal(status.FAILED_PRECONDITION, 'queued'),
    );
  });

  test('never passes a result with a missing chunk for a whole one', async () => {
    const { master, id } = await finishedJob([
      [[1], [1]],
      [[2], [2]],
    ]);
    await master.store.keepOnly(resultFolder(id), ['0-rows-0']);

    await expect(master.results(id)).rejects.toMatchObject(refusal(status.DATA_LOSS, 'run the job again'));
  });
});

test('every call that takes a job id answers NOT_FOUND for an unknown one', async () => {
  const master = await startTestMaster();
  const calls = [
    master.status('x'),
    master.call('cancel', { jobId: 'x' }),
    master.watch('x'),
    master.results('x'),
  ];

  expect(await Promise.all(calls.map((call) => call.catch(({ code }) => code)))).toEqual(
    Array(4).fill(status.NOT_FOUND),
  );
});

test('only the health check needs no token', async () => {
  const master = await startTestMaster();

  expect(await health(master.address)).toBe('SERVING');
  await expect(master.call('list', {}, { token: 'wrong' })).rejects.toMatchObject(
    refusal(status.UNAUTHENTICATED),
  );
});

test('reflection lists the public service and not the internal ones', async () => {
  const master = await startTestMaster();
  const proto = join(
    require.resolve('@grpc/reflection/package.json'),
    '../build/proto/grpc/reflection/v1/reflection.proto',
  );
  const { ServerReflection } = loadPackageDefinition(loadSync(proto)).grpc.reflection.v1;
  const call = connect(ServerReflection, master.address).serverReflectionInfo(tokenMetadata(security));
  call.end({ listServices: '*' });

  expect((await call.toArray())[0].listServicesResponse.service).toEqual([
    { name: 'superstep.v1.JobService' },
  ]);
});
