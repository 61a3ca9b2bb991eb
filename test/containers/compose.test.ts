import { DockerComposeEnvironment, Wait } from 'testcontainers';
import { onCleanup } from '../support/cleanup';
import { REPOSITORY, superstep } from '../support/command';
import { until } from '../support/wait';
import { docker, HAS_COMPOSE_PLUGIN, inspect, output } from './docker';
import {
  ask,
  EDGE_LIST,
  expectedDistances,
  expectJobToSurvive,
  shortestPaths,
  type ClientEnv,
} from './stalling-job';

jest.setTimeout(180_000);

// Fixed, so that each run's images replace the last one's and reuse its layers.
const PROJECT = 'superstep-test';
// Free ports, and never a data folder that the developer's shell or .env names.
const SETTINGS = { SUPERSTEP_GRPC_PORT: '', SUPERSTEP_HTTP_PORT: '', SUPERSTEP_DATA_DIR: 'data' };

function compose(args: string, { project = PROJECT, input = '' } = {}): Promise<string> {
  const program = HAS_COMPOSE_PLUGIN ? ['docker', 'compose'] : ['docker-compose'];
  return output([...program, '-p', project, ...args.split(' ')], { env: SETTINGS, input });
}

async function containersOf(service: string) {
  const ids = await compose(`ps -q ${service}`);
  return Promise.all(ids.trim().split('\n').map(inspect));
}

async function up(flags = ''): Promise<void> {
  await compose(`up --detach ${flags}`.trim());
  const isHealthy = ({ State }): boolean => State.Health.Status === 'healthy';
  await until('all workers are healthy', async () => (await containersOf('worker')).every(isHealthy));
}

/** As the manual has it. */
async function client(): Promise<ClientEnv> {
  return {
    SUPERSTEP_MASTER: (await compose('port master 7470')).trim(),
    SUPERSTEP_TOKEN: (await compose('exec -T master cat /secrets/token')).trim(),
  };
}

beforeAll(async () => {
  await compose('down --volumes');
  onCleanup(() => compose('down --volumes'));
  await new DockerComposeEnvironment(REPOSITORY, 'docker-compose.yml')
    .withProjectName(PROJECT)
    .withEnvironment(SETTINGS)
    .withClientOptions(HAS_COMPOSE_PLUGIN ? {} : { executable: { standalone: true } })
    .withDefaultWaitStrategy(Wait.forHealthCheck())
    .withBuild()
    .up();
}, 900_000);

test('Redis, a master and two workers run healthy and not as root, published on loopback only', async () => {
  const containers = await containersOf('redis master worker');
  const described = containers.map(async ({ Id, Config, State, NetworkSettings }) => {
    const [, user] = /^Uid:\s+(\d+)/m.exec(await docker('exec', Id, 'cat', '/proc/1/status'))!;
    const published = Object.values(NetworkSettings.Ports).flatMap((bindings) => bindings ?? []);
    const service = Config.Labels['com.docker.compose.service'];
    return [service, State.Health.Status, user, ...published.map(({ HostIp }) => HostIp)].join(' ');
  });
  expect((await Promise.all(described)).sort()).toEqual([
    'master healthy 1000 127.0.0.1 127.0.0.1',
    'redis healthy 999',
    'worker healthy 1000',
    'worker healthy 1000',
  ]);
});

test('Redis wants its password, keeps an append-only file and never evicts', async () => {
  const password = (await compose('exec -T redis cat /secrets/redis-password')).trim();
  const setting = (name: string) =>
    compose(`exec -T -e REDISCLI_AUTH=${password} redis redis-cli config get ${name}`);
  expect(await compose('exec -T redis redis-cli ping')).toContain('NOAUTH');
  expect(await setting('appendonly')).toBe('appendonly\nyes\n');
  expect(await setting('maxmemory-policy')).toBe('maxmemory-policy\nnoeviction\n');
});

test('another installation has secrets of its own, and its token does not open this one', async () => {
  const project = `${PROJECT}-other`;
  onCleanup(() => compose('down --volumes', { project }));
  await compose('up secrets', { project });
  const read = 'run --rm -T --entrypoint cat secrets /secrets/token /secrets/redis-password';
  const [theirs, ours] = [await compose(read, { project }), await compose(read)];
  expect(new Set(`${theirs}${ours}`.match(/^[0-9a-f]{64}$/gm)).size).toBe(4);

  const env = { ...(await client()), SUPERSTEP_TOKEN: theirs.split('\n')[0] };
  const { status, stderr } = await superstep(['jobs'], { env });
  expect(stderr).toContain('token');
  expect(status).not.toBe(0);
});

test('the status page answers on its published port', async () => {
  const response = await fetch(`http://${(await compose('port master 7471')).trim()}/`);
  expect(response.status).toBe(200);
  expect(await response.text()).toContain('Superstep');
});

test('the command inside a container runs a job, and workers share the data volume', async () => {
  const inWorker = 'exec -T worker superstep run';
  const run = `${inWorker} sssp --param source=0 --edges - --workers 2`;
  expect(await compose(run, { input: EDGE_LIST })).toBe(expectedDistances());

  await compose(`${run} --out data://distances`, { input: EDGE_LIST });
  const [{ Id }] = await containersOf('worker');
  const parts = await docker('exec', Id, 'sh', '-c', 'cat /data/distances/part-*');
  expect(new Set(parts.split('\n'))).toEqual(new Set(expectedDistances().trim().split('\n')));
});

test("results are in the store, and a worker's temporary folder is a disk", async () => {
  await shortestPaths(await client());
  expect(await compose('exec -T master find /data/.store -name result-*.chunk')).not.toBe('');
  expect(await compose('exec -T worker stat --file-system --format=%T /tmp')).not.toContain('tmpfs');
});

test('a job from outside gives the right answer although a worker container is killed in mid-run', async () => {
  const [victim] = await containersOf('worker');
  await expectJobToSurvive(await client(), () => docker('kill', victim.Id));
});

test('--scale worker=3 gives a job three workers', async () => {
  await up('--scale worker=3');
  const env = await client();
  const id = (await shortestPaths(env, '--workers', '3', '--detach')).trim();
  expect(await ask(env, ['results', id])).toBe(expectedDistances());
  expect(JSON.parse(await ask(env, ['status', id, '--json'])).workers).toHaveLength(3);
});

test('everything stops cleanly, and new containers keep the token and the results', async () => {
  const before = await client();
  const id = (await shortestPaths(before, '--detach')).trim();
  await ask(before, ['results', id]);

  const containers = await containersOf('redis master worker');
  await compose('stop');
  for (const { Id } of containers) expect((await inspect(Id)).State.ExitCode).toBe(0);
  await compose('down');
  await up();

  const after = await client();
  expect(after.SUPERSTEP_TOKEN).toBe(before.SUPERSTEP_TOKEN);
  expect(await ask(after, ['results', id])).toBe(expectedDistances());
});
