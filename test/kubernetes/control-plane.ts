import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { temporaryFolder } from '../support/command';
import { condaProgram } from '../support/conda';
import { freePort } from '../support/ports';
import { TestProcess, type Outcome } from '../support/processes';
import { until } from '../support/wait';

const PACKAGE = 'kubernetes-server';

export type Kubectl = (args: string[], input?: string) => Promise<Outcome>;

/** Starts etcd, an API server and the controllers that make pods, on loopback. There is no node, so no pod runs. */
export async function startControlPlane(): Promise<Kubectl> {
  const [etcdPort, peerPort, apiPort] = [await freePort(), await freePort(), await freePort()];
  const [etcd, peer] = [etcdPort, peerPort].map((port) => `http://127.0.0.1:${port}`);
  const token = randomBytes(16).toString('hex');
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const cwd = temporaryFolder({
    'accounts.key': privateKey.export({ type: 'pkcs1', format: 'pem' }),
    'tokens.csv': `${token},admin,admin,system:masters\n`,
    kubeconfig: JSON.stringify({
      clusters: [
        {
          name: 'test',
          cluster: { server: `https://127.0.0.1:${apiPort}`, 'certificate-authority': 'certs/apiserver.crt' },
        },
      ],
      users: [{ name: 'admin', user: { token } }],
      contexts: [{ name: 'test', context: { cluster: 'test', user: 'admin' } }],
      'current-context': 'test',
    }),
  });
  const kubeconfig = `--kubeconfig=${join(cwd, 'kubeconfig')}`;
  const kubectlProgram = condaProgram('kubectl', PACKAGE);
  const kubectl: Kubectl = (args, input) =>
    new TestProcess(kubectlProgram, [kubeconfig, '--cache-dir=cache', ...args], { cwd, input }).outcome;

  const etcdFlags = [
    ...['--data-dir=etcd', `--listen-client-urls=${etcd}`, `--advertise-client-urls=${etcd}`],
    ...[
      `--listen-peer-urls=${peer}`,
      `--initial-advertise-peer-urls=${peer}`,
      `--initial-cluster=default=${peer}`,
    ],
  ];
  await new TestProcess(condaProgram('etcd', 'etcd'), etcdFlags, { cwd }).prints(
    /ready to serve client requests/,
  );

  const apiFlags = [
    ...[
      `--etcd-servers=${etcd}`,
      `--secure-port=${apiPort}`,
      '--cert-dir=certs',
      '--token-auth-file=tokens.csv',
    ],
    ...['--bind-address=127.0.0.1', '--advertise-address=127.0.0.1', '--endpoint-reconciler-type=none'],
    ...['--service-account-key-file=accounts.key', '--service-account-signing-key-file=accounts.key'],
    ...['--service-account-issuer=https://127.0.0.1', '--service-cluster-ip-range=10.0.0.0/24'],
    // So that only Pod Security stands in the way of a privileged pod.
    '--allow-privileged=true',
  ];
  const server = new TestProcess(condaProgram('kube-apiserver', PACKAGE), apiFlags, { cwd });
  await server.prints(/Serving securely/);
  await until(
    'the API server is ready',
    async () => (await kubectl(['get', '--raw=/readyz'])).status === 0,
    120_000,
  );

  const controllerFlags = [
    ...[kubeconfig, '--secure-port=0', '--leader-elect=false'],
    '--controllers=serviceaccount,deployment,replicaset,statefulset',
  ];
  await new TestProcess(condaProgram('kube-controller-manager', PACKAGE), controllerFlags, { cwd }).prints(
    /Caches are synced/,
  );
  return kubectl;
}
