// Pod Security only warns about a workload, and refuses its pods later. So these tests wait for the pods.
import { until } from '../support/wait';
import { startControlPlane, type Kubectl } from './control-plane';
import { Manifests, variants } from './manifests';

const MASTERS = ['master', 'master'];
const WORKERS = ['worker', 'worker'];

let kubectl: Kubectl;
let namespaces = 0;
beforeAll(async () => void (kubectl = await startControlPlane()), 900_000);

/** Applies the manifests in a new restricted namespace, and waits until each pod is made or refused. */
async function deploy(manifests: Manifests) {
  const namespace = `superstep-${++namespaces}`;
  const ask = async (args: string[], input?: string) => {
    const outcome = await kubectl([`--namespace=${namespace}`, ...args], input);
    if (outcome.status !== 0) throw new Error(outcome.stderr);
    return outcome;
  };
  const all = async (kind: string) => JSON.parse((await ask(['get', kind, '--output=json'])).stdout).items;
  await ask(['create', 'namespace', namespace]);
  await ask(['label', 'namespace', namespace, 'pod-security.kubernetes.io/enforce=restricted']);
  await until('the namespace has its account', async () => (await all('serviceaccounts')).length > 0);
  const text = manifests.text.replaceAll('namespace: superstep\n', `namespace: ${namespace}\n`);
  const { stderr: warnings } = await ask(['apply', '--validate=strict', '--filename=-'], text);

  return until('each workload has its pods or a refusal', async () => {
    const pods: string[] = (await all('pods')).map(({ spec }) => spec.containers[0].name).sort();
    const refusals = (await all('events')).filter(({ reason }) => reason === 'FailedCreate');
    const isSettled = ({ metadata, spec }) =>
      pods.filter((role) => metadata.name === `superstep-${role}`).length === spec.replicas ||
      refusals.some(({ involvedObject }) => involvedObject.name.startsWith(metadata.name));
    if (manifests.workloads.every(isSettled))
      return { pods, warnings, refusal: refusals[0]?.message as string | undefined };
  });
}

test.each(variants())(
  'every pod of %s is admitted at the restricted level',
  async (_name, manifests) => {
    const redis = manifests.text.includes('superstep-redis') ? ['redis'] : [];
    expect(await deploy(manifests)).toEqual({ pods: [...MASTERS, ...redis, ...WORKERS], warnings: '' });
  },
  120_000,
);

test('privileged workers are refused', async () => {
  const patch = [
    { op: 'replace', path: '/spec/template/spec/containers/0/securityContext', value: { privileged: true } },
  ];
  const privileged = Manifests.customised({
    resources: ['../kubernetes'],
    patches: [{ target: { kind: 'Deployment' }, patch: JSON.stringify(patch) }],
  });
  expect(await deploy(privileged)).toMatchObject({
    pods: [...MASTERS, 'redis'],
    refusal: expect.stringMatching(/violates PodSecurity "restricted:latest": privileged/),
  });
}, 120_000);
