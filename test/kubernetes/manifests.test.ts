import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { REPOSITORY, temporaryFolder } from '../support/command';
import { TestProcess } from '../support/processes';
import { Manifests, selects, TOOLS } from './manifests';

const OLDEST_AND_NEWEST = ['1.28', '1.37'];
const MIB = 2 ** 20;

const manual = readFileSync(join(REPOSITORY, 'docs', 'deployment.md'), 'utf8');
const base = Manifests.of('.');
const external = Manifests.of('overlays/external-redis');
const [plain, varied] = [...manual.matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) =>
  Manifests.customised(parse(text)),
);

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

describe.each([
  ['the base', base],
  ['the external-redis overlay', external],
  ["the manual's first kustomization", plain],
  ["the manual's kustomization with both components", varied],
])('%s', (_name, manifests) => {
  test('passes the strict schemas of the oldest and the newest Kubernetes', async () => {
    const { status, stdout } = await validate(manifests.text, OLDEST_AND_NEWEST);
    const lines = stdout.trim().split('\n');
    // A kind without a schema only draws a warning, so the passes are counted.
    expect(lines.filter((line) => !line.includes(' passed for resource '))).toEqual([]);
    expect(lines).toHaveLength(manifests.resources.length * OLDEST_AND_NEWEST.length);
    expect(status).toBe(0);
  });

  test('meets the restricted pod security standard, with a read-only root and no API token', () => {
    for (const workload of manifests.workloads) {
      const pod = workload.spec.template.spec;
      expect(pod).toMatchObject({
        automountServiceAccountToken: false,
        securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
      });
      expect(pod.securityContext.runAsUser).toBeGreaterThan(0);
      expect(Object.keys(pod).filter((key) => /^host(Network|PID|IPC)|^initContainers/.test(key))).toEqual(
        [],
      );
      for (const volume of pod.volumes ?? []) {
        const kinds = Object.keys(volume).filter((key) => key !== 'name');
        expect(kinds.join()).toMatch(/^(secret|emptyDir|persistentVolumeClaim)$/);
      }
      for (const container of pod.containers) {
        expect(container.ports.filter((port) => port.hostPort)).toEqual([]);
        expect(container.securityContext).toEqual({
          allowPrivilegeEscalation: false,
          readOnlyRootFilesystem: true,
          capabilities: { drop: ['ALL'] },
        });
      }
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
