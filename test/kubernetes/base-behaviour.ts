import {
  expectedDistances,
  expectJobToSurvive,
  ask,
  shortestPaths,
  type ClientEnv,
} from '../containers/stalling-job';
import { until } from '../support/wait';
import { Manifests } from './manifests';
import { Pod, secretsOfManual, type Secrets } from './pods';

export const withRole = (pods: Pod[], role: string): Pod[] =>
  pods.filter((pod) => pod.container.name === role);

export const masterList = (masters: Pod[]): string => masters.map((pod) => pod.sandbox.reach(7470)).join();

export async function startAll(pods: Pod[]): Promise<void> {
  for (const pod of pods) pod.start();
  await Promise.all(pods.map((pod) => pod.ready()));
}

/** What the rendered base must do, whether its pods are processes or containers. */
export async function expectBaseToWork(
  giveSandboxes: (pods: Pod[]) => unknown,
  more: Secrets = {},
): Promise<void> {
  const secrets = { ...secretsOfManual(), ...more };
  const pods = Pod.allOf(Manifests.of('.'), secrets);
  const [masters, workers, [redis]] = ['master', 'worker', 'redis'].map((role) => withRole(pods, role));
  // The job that a worker is stopped in never ends its superstep, so the hand-over would take all its time.
  workers[0].container.env.find(({ name }) => name === 'SUPERSTEP_HAND_OVER_TIMEOUT').value = '2';
  await giveSandboxes(pods);
  const client = (order: Pod[]): ClientEnv => ({
    SUPERSTEP_MASTER: masterList(order),
    SUPERSTEP_TOKEN: secrets.superstep.token,
  });
  const leaders = async (): Promise<Pod[]> => {
    const leads = await Promise.all(
      masters.map((pod) => pod.passes({ httpGet: { path: '/readyz', port: 'http' } })),
    );
    return masters.filter((_, index) => leads[index]);
  };

  // Kubernetes starts pods in no order. A worker without a master lives, but is not ready.
  const [early] = workers;
  early.start();
  await until('the worker lives', () => early.passes(early.container.livenessProbe));
  expect(await early.passes(early.container.readinessProbe)).toBe(false);
  await startAll(pods.filter((pod) => pod !== early));
  await early.ready();

  const [leader, ...otherLeaders] = await leaders();
  const standby = masters.find((pod) => pod !== leader)!;
  expect(otherLeaders).toEqual([]);
  const firstJob = (await shortestPaths(client([standby, leader]), '--workers', '2', '--detach')).trim();
  expect(await ask(client([standby, leader]), ['results', firstJob])).toBe(expectedDistances());

  await expectJobToSurvive(client(masters), async () => expect(await early.terminate()).toBe(0));
  await startAll([early]);

  await expectJobToSurvive(client(masters), async () => expect(await leader.terminate()).toBe(0));
  await startAll([leader]);
  expect((await leaders()).map(({ name }) => name)).toEqual([standby.name]);

  expect(await redis.terminate()).toBe(0);
  await startAll([redis]);
  expect(await shortestPaths(client(masters), '--workers', '2')).toBe(expectedDistances());
  expect(await ask(client(masters), ['results', firstJob])).toBe(expectedDistances());
}
