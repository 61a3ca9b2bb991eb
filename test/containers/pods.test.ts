import { GenericContainer, Network, Wait } from 'testcontainers';
import { expectBaseToWork } from '../kubernetes/base-behaviour';
import type { Pod } from '../kubernetes/pods';
import { onCleanup } from '../support/cleanup';
import { REPOSITORY } from '../support/command';
import { TestProcess } from '../support/processes';
import { docker } from './docker';

const IMAGE = 'superstep-test';
const { NODE_IMAGE, REDIS_IMAGE } = process.env;

beforeAll(async () => {
  await GenericContainer.fromDockerfile(REPOSITORY, 'deploy/Dockerfile')
    .withBuildArgs(NODE_IMAGE ? { NODE_IMAGE } : {})
    .build(IMAGE);
}, 900_000);

/** The pod's security context, memory limit and volumes, as flags of `docker run`. */
function confinement(pod: Pod, prefix: string): string[] {
  const { runAsUser, runAsGroup } = pod.spec.securityContext;
  const { securityContext, resources } = pod.container;
  const mounts = pod.mounts().map(({ path, kind, folder, claim }) => {
    if (kind === 'emptyDir') return `--tmpfs=${path}`;
    if (kind === 'secret') return `--volume=${folder}:${path}:ro`;
    onCleanup(() => docker('volume', 'rm', '--force', `${prefix}-${claim}`));
    return `--volume=${prefix}-${claim}:${path}`;
  });
  return [
    `--user=${runAsUser}:${runAsGroup}`,
    `--read-only=${securityContext.readOnlyRootFilesystem}`,
    `--security-opt=no-new-privileges=${!securityContext.allowPrivilegeEscalation}`,
    `--cap-drop=${securityContext.capabilities.drop}`,
    `--memory=${resources.limits.memory}B`,
    ...mounts,
  ];
}

/** As in Kubernetes, an idle container holds each pod's address and names. Commands and variables stay as rendered. */
async function giveContainerSandboxes(pods: Pod[]): Promise<void> {
  const network = await new Network().start();
  onCleanup(() => network.stop());
  for (const pod of pods) {
    const holder = await new GenericContainer(IMAGE)
      .withEntrypoint(['node', '-e', 'console.log("holding"); setInterval(() => {}, 1e6)'])
      .withWaitStrategy(Wait.forLogMessage('holding'))
      .withNetwork(network)
      .withNetworkAliases(...pod.hostNames)
      .withExposedPorts(...pod.container.ports.map(({ containerPort }) => containerPort))
      .start();
    onCleanup(() => holder.stop());

    const name = `${network.getName()}-${pod.name}`;
    const flags = [
      `--name=${name}`,
      `--network=container:${holder.getId()}`,
      ...confinement(pod, network.getName()),
    ];
    const image = pod.container.image === 'superstep' ? IMAGE : (REDIS_IMAGE ?? pod.container.image);
    onCleanup(() => docker('rm', '--force', name));
    pod.sandbox = {
      ip: holder.getIpAddress(network.getName()),
      reach: (port) => `127.0.0.1:${holder.getMappedPort(port)}`,
      start: ([program, ...args], env) => {
        const variables = Object.entries(env).map(([variable, value]) => `--env=${variable}=${value}`);
        const entrypoint = pod.container.command ? [`--entrypoint=${program}`] : [];
        return new TestProcess('docker', [
          'run',
          '--rm',
          ...flags,
          ...variables,
          ...entrypoint,
          image,
          ...args,
        ]);
      },
      exec: (command) => new TestProcess('docker', ['exec', name, ...command]),
    };
  }
}

test("the Kubernetes base's pods, as containers, run jobs while a worker, the leader and Redis are replaced", async () => {
  await expectBaseToWork(giveContainerSandboxes);
}, 300_000);
