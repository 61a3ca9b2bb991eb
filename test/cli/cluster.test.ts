import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { startCluster, type TestCluster } from '../support/cluster';
import { startSuperstep, superstep, temporaryFolder } from '../support/command';
import { freePort } from '../support/ports';
import { RedisProcess } from '../support/redis';
import { ENDLESS_JOB } from './jobs';

describe('on a cluster', () => {
  let cluster: TestCluster;
  const run = (line: string, options?) => cluster.run(line.split(' '), options);

  beforeAll(async () => {
    cluster = await startCluster({
      workers: 1,
      files: { 'edges.txt': '1 2\n2 1\n', 'endless.ts': ENDLESS_JOB },
    });
  });

  test('a detached job is listed and described, and its result is fetched later', async () => {
    const detach = 'run wcc --edges data://edges.txt --name mine --request-id once --detach';
    const id = (await run(detach)).stdout.trim();
    expect((await run(detach)).stdout).toBe(`${id}\n`);
    expect(await run(`results ${id} --format tsv`)).toMatchObject({
      status: 0,
      stdout: 'id\tvalue\n1\t1\n2\t1\n',
    });
    expect((await run('jobs')).stdout).toMatch(new RegExp(`^${id} +mine +succeeded`, 'm'));
    expect(JSON.parse((await run(`status ${id} --json`)).stdout)).toMatchObject({
      id,
      vertices: 2,
      edges: 2,
    });
  });

  test("a folder of the client's is uploaded, and a bad row in it is named by its own file", async () => {
    const parts = { 'g/part-0.csv': 'src,dst\n1,2\n', 'g/part-1.csv': 'src,dst\n2,3\n', 'g/_SUCCESS': '' };
    const cwd = temporaryFolder({ ...parts, 'more.csv': 'src,dst\n3,4\n5,\n' });
    expect((await run('run wcc --edges g', { cwd })).stdout).toBe('id,value\n1,1\n2,1\n3,1\n');
    const failed = await run('run wcc --edges g --edges more.csv', { cwd });
    expect(failed).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/error: more\.csv(:|,? line )3/),
    });
  });

  test('--out under data:// has the workers write part files', async () => {
    expect(await run('run wcc --edges edges.txt --out data://parts')).toMatchObject({
      status: 0,
      stdout: '',
    });
    const part = readdirSync(join(cluster.folder, 'parts')).find((name) => name.endsWith('.csv'))!;
    expect(readFileSync(join(cluster.folder, 'parts', part), 'utf8')).toBe('id,value\n1,1\n2,1\n');
  });

  test('`cancel` ends a job, and so does Ctrl-C in `run`', async () => {
    const start = async () => {
      const running = cluster.start(['run', 'endless.ts', '--edges', 'edges.txt']);
      return { running, id: (await running.prints(/^job (\S+)[^]*going/))[1] };
    };
    const first = await start();
    expect((await run(`cancel ${first.id}`)).stdout).toContain('is cancelled');
    expect(await first.running.outcome).toMatchObject({ status: 1, stdout: '' });

    const second = await start();
    second.running.signalAll('SIGINT');
    expect(await second.running.outcome).toMatchObject({ status: 130 });
    expect((await run(`status ${second.id}`)).stdout).toMatch(/^state +cancelled$/m);
  });

  test('an unknown job gives status 2, and a wrong token status 1 without being repeated', async () => {
    expect(await run('status absent')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('absent'),
    });
    const refused = await run('jobs', { env: { SUPERSTEP_TOKEN: 'guessed-secret' } });
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('refused the token') });
    expect(refused.stderr).not.toContain('guessed-secret');
  });
});

test('a master set up by variables makes a private token file, which its clients find', async () => {
  const redis = await RedisProcess.start(['requirepass p@ss/word']);
  const home = temporaryFolder({ password: 'p@ss/word\n', 'edges.txt': '1 2\n', 'job.ts': ENDLESS_JOB });
  const address = `127.0.0.1:${await freePort()}`;
  const env = {
    XDG_CONFIG_HOME: home,
    SUPERSTEP_LISTEN: address,
    SUPERSTEP_MASTER: address,
    SUPERSTEP_HTTP: '127.0.0.1:0',
    SUPERSTEP_REDIS: redis.url,
    SUPERSTEP_REDIS_PASSWORD_FILE: join(home, 'password'),
    SUPERSTEP_BUILTIN_ONLY: 'true',
    SUPERSTEP_TLS_MUTUAL: 'false',
    SUPERSTEP_TLS_CERT: '',
  };
  const master = startSuperstep(['master'], { env });
  const [, file] = await master.prints(/the token is in (.*)[^]*master listening/);
  expect(file).toBe(join(home, 'superstep', 'token'));
  expect(statSync(file).mode & 0o777).toBe(0o600);

  const refused = await superstep(['run', 'job.ts', '--edges', 'edges.txt'], { cwd: home, env });
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/built-in/) });

  master.signal('SIGTERM');
  expect(await master.outcome).toMatchObject({ status: 0 });
  expect(master.stderr).not.toContain(readFileSync(file, 'utf8').trim());
  expect(master.stderr).not.toMatch(/ss(\/|%2F)word/);
});

test('a run says that it is looking for a master, until Ctrl-C', async () => {
  const address = `127.0.0.1:${await freePort()}`;
  const args = [
    'run',
    'wcc',
    '--edges',
    'data://edges.txt',
    '--master',
    address,
    '--reconnect-timeout',
    '60',
  ];
  const running = startSuperstep(args, { env: { SUPERSTEP_TOKEN: 'any' } });
  await running.prints(/looking for the leading master \(.*: connection refused\)/);
  running.signalAll('SIGINT');
  expect(await running.outcome).toMatchObject({ status: 130 });
});
