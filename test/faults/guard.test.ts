import { readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import * as grpc from '@grpc/grpc-js';
import { service as healthService } from 'grpc-health-check';
import { ClusterService, JobService, PeerService } from '../../shared/rpc/contracts';
import { directTransport } from '../../shared/rpc/direct/client';
import { dial } from '../../shared/rpc/grpc';
import { DIRECT } from '../../shared/rpc/transport';
import { makeCertificates } from '../support/certificates';
import { startCluster, type TestCluster } from '../support/cluster';
import { startSuperstep, superstep, temporaryFolder } from '../support/command';
import { GATED_EDGES, GatedRun } from '../support/gates';
import { childrenOf } from '../support/processes';
import { RedisProcess, startRedis, testClient } from '../support/redis';
import { until } from '../support/wait';
import { listenersOf } from './listeners';

const { UNAUTHENTICATED, UNAVAILABLE, OK } = grpc.status;
const IDLE_JOB = `export default async () => { console.log('idle'); await new Promise((end) => setTimeout(end, 60_000)); };`;
const files = { 'edges.txt': GATED_EDGES, 'idle.js': IDLE_JOB };

/** The status that a call with one empty message gets. */
function statusOf(address: string, path: string, authorization?: string, tls?): Promise<grpc.status> {
  const client = dial(grpc.Client, address, { token: '', tls });
  const metadata = new grpc.Metadata();
  if (authorization) metadata.set('authorization', authorization);
  const same = (bytes: Buffer) => bytes;
  const call = client.makeBidiStreamRequest(path, same, same, metadata, { deadline: Date.now() + 10_000 });
  call
    .on('error', () => {})
    .resume()
    .end(Buffer.alloc(0));
  return new Promise<grpc.status>((resolve) => call.on('status', ({ code }) => resolve(code))).finally(() =>
    client.close(),
  );
}

const pathsOf = (...services) =>
  services.flatMap(({ service }) => Object.values(service).map(({ path }) => path));

/** Starts a job that waits with its event loop free, and gives the address at which its first task listens. */
async function idleTask(cluster: TestCluster, ...args: string[]): Promise<string> {
  await cluster.start(['run', 'idle.js', '--edges', 'edges.txt', ...args]).prints(/idle$/m);
  return listenersOf(cluster.workers[0].logged('task started').at(-1).jobPid)[0];
}

test('every call to a master or a job process needs the token; only a health check does not', async () => {
  const cluster = await startCluster({ files });
  const task = await idleTask(cluster);
  const reflection = '/grpc.reflection.v1.ServerReflection/ServerReflectionInfo';
  const calls = [
    ...[...pathsOf(JobService, ClusterService), reflection].map((path) => [cluster.address, path]),
    ...pathsOf(PeerService).map((path) => [task, path]),
  ];
  const { token } = cluster;
  for (const wrong of [undefined, token, 'Bearer', `Bearer ${token.slice(0, -1)}`, `Bearer ${token}0`]) {
    for (const [address, path] of calls) {
      expect([path, await statusOf(address, path, wrong)]).toEqual([path, UNAUTHENTICATED]);
    }
  }
  expect(await statusOf(cluster.address, JobService.service.List.path, `Bearer ${token}`)).toBe(OK);
  expect(await statusOf(cluster.address, healthService.Check.path)).toBe(OK);
  expect((await fetch(`http://${cluster.masters[0].httpAddress}/api/jobs`)).status).toBe(401);

  const env = { SUPERSTEP_TOKEN: 'wrong' };
  const strangers = [
    cluster.start(['jobs'], { env }),
    cluster.startServer('worker', ['--master', cluster.address], env),
  ];
  for (const { outcome } of strangers) {
    expect(await outcome).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(/token/) });
  }
});

test('with no options, all listens on loopback, and the master makes a private token that the others find', async () => {
  const cwd = temporaryFolder(files);
  const options = { cwd, env: { XDG_CONFIG_HOME: cwd, SUPERSTEP_REDIS: (await startRedis()).url } };
  const master = startSuperstep(['master'], options);
  await master.prints(/status page on/);
  expect(listenersOf(master.pid)).toEqual(['127.0.0.1:7470', '127.0.0.1:7471']);
  const [, file] = await master.prints(/the token is in (.*)/);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(master.stderr).not.toContain(readFileSync(file, 'utf8').trim());

  const worker = startSuperstep(['worker'], options);
  await startSuperstep(
    ['run', 'idle.js', '--edges', 'edges.txt', '--master', '127.0.0.1:7470'],
    options,
  ).prints(/idle$/m);
  expect(listenersOf(worker.pid)).toEqual([]);
  expect(childrenOf(worker.pid).flatMap(listenersOf)).toEqual([expect.stringMatching(/^127\.0\.0\.1:/)]);
});

test('a local run with one worker has one listener, on loopback, which demands a token', async () => {
  const run = startSuperstep(['run', 'idle.js', '--edges', 'edges.txt'], { cwd: temporaryFolder(files) });
  await run.prints(/idle$/m);
  const listeners = [run.pid, ...childrenOf(run.pid)].flatMap(listenersOf);
  expect(listeners).toEqual([expect.stringMatching(/^127\.0\.0\.1:\d+$/)]);
  const stranger = { token: 'wrong' };
  const client = directTransport.dial('JobService', DIRECT + listeners[0], stranger);
  const refusal = await new Promise((resolve) =>
    client.list({}, directTransport.metadata(stranger), resolve),
  );
  expect(refusal).toMatchObject({ code: UNAUTHENTICATED });
});

test('a local run listens on loopback, demands a token, and puts none on a command line', async () => {
  const run = startSuperstep(['run', 'idle.js', '--edges', 'edges.txt', '--workers', '2'], {
    cwd: temporaryFolder(files),
  });
  await run.prints(/idle$/m);
  const tasks = childrenOf(run.pid).filter((pid) => listenersOf(pid).length > 0);
  const [master, task] = [run.pid, ...tasks].flatMap(listenersOf);
  expect(`${master} ${task}`).toMatch(/^127\.0\.0\.1:\d+ 127\.0\.0\.1:\d+$/);
  expect(await statusOf(master, JobService.service.List.path)).toBe(UNAUTHENTICATED);
  expect(await statusOf(task, PeerService.service.Pull.path)).toBe(UNAUTHENTICATED);

  const [, ...args] = readFileSync(`/proc/${tasks[0]}/cmdline`, 'utf8').split('\0').filter(Boolean);
  expect(args.join(' ')).toMatch(/^\S+job-process\.js 1 \d+ \d+ grpc$/);
  const names = (pid: number) =>
    readFileSync(`/proc/${pid}/environ`, 'utf8')
      .split('\0')
      .map((entry) => entry.split('=')[0]);
  expect(
    names(tasks[0]).filter((name) => !names(run.pid).includes(name) && !name.startsWith('NODE_CHANNEL')),
  ).toEqual([]);
});

test.each([
  ['TLS', []],
  ['mutual TLS', ['--tls-mutual']],
])('%s covers the master and the job processes, also after a recovery', async (_, mutual) => {
  const [own, foreign] = [makeCertificates(), makeCertificates()];
  const serverArgs = [
    '--tls-ca',
    own.ca,
    '--tls-cert',
    own.cert,
    '--tls-key',
    own.key,
    '--tls-server-name',
    'superstep.test',
  ];
  const clientArgs =
    mutual.length > 0 ? serverArgs : ['--tls-ca', own.ca, '--tls-server-name', 'superstep.test'];
  const args = [...serverArgs, ...mutual];
  const cluster = await startCluster({ files, masterArgs: args, workerArgs: args });

  const run = new GatedRun(12).start(cluster, ...clientArgs);
  process.kill((await run.holds(12, 2))[0].pid, 'SIGKILL');
  expect(await run.succeeds()).toMatchObject([{ failedAt: 12, resumedFrom: 10 }]);

  const pem = (path: string) => readFileSync(path, 'utf8');
  const trusting = { ca: pem(own.ca), serverName: 'superstep.test' };
  // A caller that gets through the handshake is then asked for the token.
  const withoutOwnCertificate = mutual.length > 0 ? UNAVAILABLE : UNAUTHENTICATED;
  const callers = [
    [undefined, UNAVAILABLE],
    [{ ...trusting, ca: pem(foreign.ca) }, UNAVAILABLE],
    [{ ...trusting, serverName: 'other.test' }, UNAVAILABLE],
    [trusting, withoutOwnCertificate],
    [{ ...trusting, cert: pem(foreign.cert), key: pem(foreign.key) }, withoutOwnCertificate],
    [{ ...trusting, cert: pem(own.cert), key: pem(own.key) }, UNAUTHENTICATED],
  ];
  const listeners = [
    [cluster.address, JobService.service.List.path],
    [await idleTask(cluster, ...clientArgs), PeerService.service.Pull.path],
  ];
  for (const [address, path] of listeners) {
    const statuses = await Promise.all(callers.map(([tls]) => statusOf(address, path, undefined, tls)));
    expect(statuses).toEqual(callers.map(([, status]) => status));
  }
});

test('--builtin-only refuses a job file and runs a built-in', async () => {
  const cluster = await startCluster({
    workers: 1,
    masterArgs: ['--builtin-only'],
    files: { 'edges.txt': '2 1\n' },
  });
  const refused = await new GatedRun().start(cluster).client.outcome;
  expect(refused.stderr).toMatch(/only built-in algorithms/);
  expect(refused.status).not.toBe(0);
  expect((await cluster.run(['run', 'wcc', '--edges', 'edges.txt'])).stdout).toBe('id,value\n1,1\n2,1\n');
});

test('data:// cannot leave the data folder, to read or to write, by .. or by a link', async () => {
  const root = temporaryFolder({ 'data/edges.txt': '1 2\n', 'private/edges.txt': '3 4\n' });
  symlinkSync(join(root, 'private'), join(root, 'data', 'door'));
  const cluster = await startCluster({ workers: 1, workerArgs: ['--data-dir', join(root, 'data')] });
  for (const args of [
    ['--edges', 'data://../private/edges.txt'],
    ['--edges', 'data://door/edges.txt'],
    ['--edges', 'data://*/edges.txt'],
    ['--edges', 'data://edges.txt', '--out', 'data://../private/out'],
    ['--edges', 'data://edges.txt', '--out', 'data://door/out'],
  ]) {
    expect([args, await cluster.run(['run', 'wcc', ...args])]).toMatchObject([
      args,
      { status: 2, stdout: '' },
    ]);
  }
  expect(readdirSync(join(root, 'private'))).toEqual(['edges.txt']);
});

test('no secret reaches a log, a report, the metrics, Redis or the environment of a job', async () => {
  const redis = await RedisProcess.start(['requirepass hunter2', 'appendonly yes']);
  const cluster = await startCluster({
    redisUrl: `redis://:hunter2@127.0.0.1:${redis.port}`,
    env: { SUPERSTEP_LOG_LEVEL: 'debug' },
    masterArgs: ['--lease', '1'],
    files: { ...files, 'environment.js': 'export default () => ({ ...process.env });' },
  });
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);
  await redis.kill();
  await cluster.masters[0].prints(/standing by/);
  await redis.restart();
  await run.succeeds();
  await until('both workers are back', () =>
    cluster.workers.every((worker) => worker.logged('joined').length > 1),
  );

  const outcomes = await Promise.all([
    cluster.run(['run', 'environment.js', '--edges', 'edges.txt']),
    cluster.run(['jobs', '--json']),
    superstep(['worker', '--help'], { env: { SUPERSTEP_REDIS: cluster.redisUrl } }),
    superstep([...run.args, '--redis', `${cluster.redisUrl}/99`]),
  ]);
  expect(outcomes[0].stdout.includes('PATH')).toBe(true);
  const texts = [
    ...[...cluster.masters, ...cluster.workers, run.client, ...outcomes].map(
      ({ stdout, stderr }) => stdout + stderr,
    ),
    JSON.stringify(run.report()),
    JSON.stringify(await testClient(cluster.redisUrl).hgetall('superstep:{master}:jobs')),
    await (await fetch(`http://${cluster.masters[0].httpAddress}/metrics`)).text(),
  ];
  // Only their starts, since a failure must not print the whole environment.
  const leaks = texts.filter((text) => text.includes('hunter2') || text.includes(cluster.token));
  expect(leaks.map((text) => text.slice(0, 12))).toEqual([]);
});
