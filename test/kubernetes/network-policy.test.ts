import { BlockList } from 'node:net';
import { Manifests, selects } from './manifests';

// These tests read the policies by the API's rules. They send nothing.

interface Endpoint {
  labels?: Record<string, string>;
  /** Set for a pod of another namespace. */
  namespaceLabels?: Record<string, string>;
  /** Set for a host outside the cluster. */
  ip?: string;
}

const base = Manifests.of('.');
const podOf = (kind: string, name: string): Endpoint => base.named(kind, name).spec.template.metadata;

const ENDPOINTS: Record<string, Endpoint> = {
  master: podOf('StatefulSet', 'superstep-master'),
  worker: podOf('Deployment', 'superstep-worker'),
  redis: podOf('StatefulSet', 'superstep-redis'),
  'a labelled pod': { labels: { 'superstep-client': 'true' } },
  'a pod of a labelled namespace': { labels: {}, namespaceLabels: { 'superstep-client': 'true' } },
  'another pod': { labels: {} },
  "another product's worker": { labels: { 'app.kubernetes.io/component': 'worker' } },
  'a labelled pod elsewhere': { labels: { 'superstep-client': 'true' }, namespaceLabels: {} },
  'a public host': { ip: '203.0.113.7' },
  'a private host': { ip: '10.1.2.3' },
  'a link-local host': { ip: '169.254.1.1' },
};

function isIn(ip: string, cidr: string): boolean {
  const [network, bits] = cidr.split('/');
  const range = new BlockList();
  range.addSubnet(network, Number(bits));
  return range.check(ip);
}

function isPeer({ podSelector = {}, namespaceSelector, ipBlock }, { labels, namespaceLabels, ip }: Endpoint) {
  if (ipBlock) return !!ip && isIn(ip, ipBlock.cidr) && !ipBlock.except?.some((cidr) => isIn(ip, cidr));
  const inNamespace = namespaceSelector
    ? selects(namespaceSelector, namespaceLabels ?? {})
    : !namespaceLabels;
  return !!labels && inNamespace && selects(podSelector, labels);
}

function allows(manifests: Manifests, from: string, to: string, port: number): boolean {
  const passes = (type: string, own: Endpoint, other: Endpoint): boolean => {
    const policies = manifests
      .all('NetworkPolicy')
      .map(({ spec }) => spec)
      .filter((spec) => spec.policyTypes.includes(type) && isPeer(spec, own));
    const admits = (rule): boolean =>
      ((rule.from ?? rule.to)?.some((peer) => isPeer(peer, other)) ?? true) &&
      (rule.ports?.some((each) => each.port === port && each.protocol !== 'UDP') ?? true);
    return policies.length === 0 || policies.flatMap((spec) => spec[type.toLowerCase()] ?? []).some(admits);
  };
  return (
    passes('Egress', ENDPOINTS[from], ENDPOINTS[to]) && passes('Ingress', ENDPOINTS[to], ENDPOINTS[from])
  );
}

/** Every open path that starts or ends at one of `ours`. */
function openPaths(manifests: Manifests, ours: string[], others: string[]): string[] {
  const all = [...ours, ...others];
  return all.flatMap((from) =>
    all
      .filter((to) => ours.includes(from) || ours.includes(to))
      .map((to) => ({
        to,
        ports: [443, 6379, 7470, 7471, 40000].filter((port) => allows(manifests, from, to, port)),
      }))
      .filter(({ ports }) => ports.length > 0)
      .map(({ to, ports }) => `${from} → ${to}: ${ports.join(' ')}`),
  );
}

test('the base opens the paths that a cluster needs and no others', () => {
  const names = Object.keys(ENDPOINTS);
  expect(openPaths(base, names.slice(0, 3), names.slice(3))).toEqual([
    'master → redis: 6379',
    'master → a public host: 443',
    'worker → master: 7470',
    'worker → worker: 443 6379 7470 7471 40000',
    'worker → redis: 6379',
    'worker → a public host: 443',
    'a labelled pod → master: 7470 7471',
    'a pod of a labelled namespace → master: 7470 7471',
  ]);
});

test('masters and workers reach DNS', () => {
  expect(['master', 'worker'].filter((from) => !allows(base, from, 'a labelled pod elsewhere', 53))).toEqual(
    [],
  );
});

test('the external-redis overlay opens the way to a Redis outside', () => {
  expect(
    openPaths(Manifests.of('overlays/external-redis'), ['master', 'worker'], ['a private host']),
  ).toEqual([
    'master → a private host: 6379',
    'worker → master: 7470',
    'worker → worker: 443 6379 7470 7471 40000',
    'worker → a private host: 6379',
  ]);
});
