import { join } from 'node:path';
import { temporaryFolder } from '../support/command';
import { TestProcess } from '../support/processes';
import { Manifests, selects, TOOLS, variants } from './manifests';

const OLDEST_AND_NEWEST = ['1.28', '1.37'];
const MIB = 2 ** 20;

const base = Manifests.of('.');
const external = Manifests.of('overlays/external-redis');

function validate(text: string, versions: string[]) {
  const cwd = temporaryFolder({ 'all.yaml': text });
  const args = ['--strict', ...versions.flatMap((version) => ['-k', version]), 'all.yaml'];
  return new TestProcess(join(TOOLS, 'venv', 'bin', 'kubernetes-validate'), args, { cwd }).outcome;
}

function bytesOf(quantity: string): number {
  const [, amount, unit] = /^(\d+)(Mi|Gi|gb)$/.exec(quantity)!;
  return Number(amount) * (unit === 'Mi' ? MIB : 1024 * MIB);
}

const containerOf = (workload) => workload.spec.template.spec.containers[0];

describe.each(variants())('%s', (_name, manifests) => {
  test('passes the strict schemas of the oldest and the newest Kubernetes', async () => {
    const { status, stdout } = await validate(manifests.text, OLDEST_AND_NEWEST);
    const lines = stdout.trim().split('\n');
    // A kind without a schema only draws a warning, so the passes are counted.
    expect(lines.filter((line) => !line.includes(' passed for resource '))).toEqual([]);
    expect(lines).toHaveLength(manifests.resources.length * OLDEST_AND_NEWEST.length);
    expect(status).toBe(0);
  });

  // What the restricted level of Pod Security asks for is in admission.test.ts.
  test('has read-only roots and no API token', () => {
    for (const workload of manifests.workloads) {
      expect(workload.spec.template.spec.automountServiceAccountToken).toBe(false);
      expect(containerOf(workload).securityContext.readOnlyRootFilesystem).toBe(true);
    }
  });

  test('has each workload, service and disruption budget select its own pods and no others', () => {
    for (const { kind, metadata, spec } of manifests.resources.filter(({ spec }) => spec?.selector)) {
      const selector = kind === 'Service' ? { matchLabels: spec.selector } : spec.selector;
      const picked = manifests.workloads.filter((each) =>
        selects(selector, each.spec.template.metadata.labels),
      );
      expect(picked.map((each) => each.metadata.name)).toEqual([metadata.name]);
    }
  });

  test('holds no secret', () => {
    expect(manifests.all('Secret')).toEqual([]);
    expect(manifests.text).not.toMatch(/:\/\/[^\s/]*@|SUPERSTEP_TOKEN\b/);
  });

  test("requests the memory it limits, of which the running jobs' budgets take three quarters", () => {
    for (const { resources } of manifests.workloads.map(containerOf)) {
      expect(bytesOf(resources.requests.memory)).toBe(bytesOf(resources.limits.memory));
    }
    const { env, resources } = containerOf(manifests.named('Deployment', 'superstep-worker'));
    const budget = env.find(({ name }) => name === 'SUPERSTEP_MEMORY_BUDGET').value;
    const jobs = Number(manifests.all('ConfigMap')[0].data.SUPERSTEP_MAX_RUNNING_JOBS);
    expect(jobs * bytesOf(budget)).toBe(0.75 * bytesOf(resources.limits.memory));
  });
});

test('the validator refuses a misspelt field', async () => {
  const { status, stdout } = await validate(base.text.replace('readinessProbe', 'readynessProbe'), ['1.37']);
  expect(stdout).toMatch(/ERROR .*readynessProbe/);
  expect(status).toBe(1);
});

test('a worker requests a core for each thread, and all the disk that its temporary folder may take', () => {
  const worker = base.named('Deployment', 'superstep-worker');
  const { env, resources } = containerOf(worker);
  expect(env.find(({ name }) => name === 'SUPERSTEP_THREADS').value).toBe(resources.requests.cpu);
  const { emptyDir } = worker.spec.template.spec.volumes.find(({ name }) => name === 'tmp');
  expect(emptyDir).toEqual({ sizeLimit: resources.requests['ephemeral-storage'] });
});

test('a worker gives up handing over before Kubernetes would kill it', () => {
  const worker = base.named('Deployment', 'superstep-worker');
  const { value } = containerOf(worker).env.find(({ name }) => name === 'SUPERSTEP_HAND_OVER_TIMEOUT');
  expect(Number(value)).toBeLessThan(worker.spec.template.spec.terminationGracePeriodSeconds);
});

test('masters and workers are evicted one at a time', () => {
  for (const name of ['superstep-master', 'superstep-worker']) {
    expect(base.named('PodDisruptionBudget', name).spec.maxUnavailable).toBe(1);
  }
});

test('Redis refuses writes well before its memory limit would kill it', () => {
  const { args, resources } = containerOf(base.named('StatefulSet', 'superstep-redis'));
  expect(2 * bytesOf(args[args.indexOf('--maxmemory') + 1])).toBeLessThanOrEqual(
    bytesOf(resources.limits.memory),
  );
});

test('the external-redis overlay runs no Redis', () => {
  expect(external.workloads.map(({ metadata }) => metadata.name).sort()).toEqual([
    'superstep-master',
    'superstep-worker',
  ]);
  expect(external.text).not.toContain('superstep-redis');
});
