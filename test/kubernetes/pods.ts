import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import * as http from 'node:http';
import * as https from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { REPOSITORY, temporaryFolder } from '../support/command';
import type { TestProcess } from '../support/processes';
import { selects, type Manifests } from './manifests';

export type Secrets = Record<string, Record<string, string>>;

/** Where a pod runs: an address, and a way to start its container. */
export interface Sandbox {
  ip: string;
  /** How the test reaches a port of the pod, as HOST:PORT. */
  reach(port: number): string;
  start(command: string[], env: Record<string, string>): TestProcess;
  exec(command: string[], env: Record<string, string>): TestProcess;
}

/** The Secret that the manual has users create, with its keys read from there. */
export function secretsOfManual(): Secrets {
  const manual = readFileSync(join(REPOSITORY, 'docs', 'deployment.md'), 'utf8');
  const [, name, flags] = /create secret generic (\S+)((?:.*\\\n)*.*)/.exec(manual)!;
  const keys = [...flags.matchAll(/--from-literal=([\w-]+)=/g)].map((match) => match[1]);
  // Base64, since its `+`, `/` and `=` must survive in a URL.
  return { [name]: Object.fromEntries(keys.map((key) => [key, `+/${randomBytes(16).toString('base64')}`])) };
}

/** One replica of a rendered workload, treated as the kubelet treats it. */
export class Pod {
  readonly spec;
  readonly container;
  /** The names that the rendered services give this pod. */
  readonly hostNames: string[];
  sandbox!: Sandbox;
  process!: TestProcess;

  static allOf(manifests: Manifests, secrets: Secrets): Pod[] {
    return manifests.workloads.flatMap((workload) =>
      Array.from({ length: workload.spec.replicas }, (_, index) => {
        return new Pod(`${workload.metadata.name}-${index}`, workload, manifests, secrets);
      }),
    );
  }

  private constructor(
    readonly name: string,
    workload,
    private readonly manifests: Manifests,
    private readonly secrets: Secrets,
  ) {
    const { template, serviceName } = workload.spec;
    this.spec = template.spec;
    [this.container] = this.spec.containers;
    this.hostNames = manifests
      .all('Service')
      .filter(({ spec }) => selects({ matchLabels: spec.selector }, template.metadata.labels))
      .flatMap(({ metadata: { name: service }, spec }) =>
        service === serviceName && spec.clusterIP === 'None' ? [service, `${name}.${service}`] : [service],
      );
  }

  /** Each mount, with its volume's kind, and for a secret a folder that holds its files. */
  mounts(): { path: string; kind: 'secret' | 'emptyDir' | 'claim'; claim?: string; folder?: string }[] {
    return this.container.volumeMounts.map(({ name, mountPath: path }) => {
      const volume = this.spec.volumes?.find((each) => each.name === name);
      if (volume?.emptyDir) return { path, kind: 'emptyDir' };
      if (!volume?.secret) {
        return {
          path,
          kind: 'claim',
          claim: volume?.persistentVolumeClaim.claimName ?? `${name}-${this.name}`,
        };
      }
      const folder = temporaryFolder(this.secrets[volume.secret.secretName]);
      chmodSync(folder, 0o755);
      return { path, kind: 'secret', folder };
    });
  }

  get env(): Record<string, string> {
    const { envFrom = [], env = [] } = this.container;
    const valueOf = ({ value, valueFrom: { secretKeyRef, fieldRef } = {} }): string | undefined =>
      secretKeyRef
        ? this.secrets[secretKeyRef.name][secretKeyRef.key]
        : (value ?? { 'status.podIP': this.sandbox.ip }[fieldRef.fieldPath]);
    return Object.assign(
      {},
      ...envFrom.map(({ configMapRef, secretRef }) =>
        secretRef ? this.secrets[secretRef.name] : this.manifests.named('ConfigMap', configMapRef.name).data,
      ),
      ...env.map((variable) => ({ [variable.name]: valueOf(variable) })),
    );
  }

  start(): void {
    const { env } = this;
    const { command = ['superstep'], args } = this.container;
    const expand = (word: string): string =>
      word.replace(/\$\((\w+)\)/g, (whole, name) => env[name] ?? whole);
    this.process = this.sandbox.start([...command, ...args].map(expand), env);
  }

  /** Waits until all the pod's probes pass. */
  async ready(): Promise<void> {
    const { startupProbe, readinessProbe, livenessProbe } = this.container;
    const deadline = Date.now() + 60_000;
    for (const probe of [startupProbe, readinessProbe, livenessProbe].filter(Boolean)) {
      while (!(await this.passes(probe))) {
        if (!this.process.running || Date.now() > deadline) {
          const { stdout, stderr } = this.process;
          throw new Error(`${this.name} never passed ${JSON.stringify(probe)}:\n${stdout}${stderr}`);
        }
        await sleep(200);
      }
    }
  }

  async passes({ exec, tcpSocket, httpGet }): Promise<boolean> {
    if (exec) return (await this.sandbox.exec(exec.command, this.env).outcome).status === 0;
    const { containerPort } = this.container.ports.find(({ name }) => name === (tcpSocket ?? httpGet).port);
    const [host, port] = this.sandbox.reach(containerPort).split(':');
    // The kubelet names the pod's address, and checks no certificate.
    const headers = { host: `${this.sandbox.ip}:${containerPort}` };
    const options = { host, port, headers, path: httpGet?.path, agent: false, rejectUnauthorized: false };
    const attempt = tcpSocket
      ? connect(Number(port), host)
      : (httpGet.scheme === 'HTTPS' ? https : http).get(options);
    try {
      const [response] = await once(attempt, tcpSocket ? 'connect' : 'response');
      return !response || response.statusCode < 400;
    } catch {
      return false;
    } finally {
      attempt.on('error', () => {}).destroy();
    }
  }

  /** SIGTERM, then SIGKILL after the grace period. Gives the exit status, which is `null` after the latter. */
  async terminate(): Promise<number | null> {
    const { process } = this;
    process.signal('SIGTERM');
    const timer = setTimeout(() => process.killAll(), this.spec.terminationGracePeriodSeconds * 1000);
    const { status } = await process.outcome;
    clearTimeout(timer);
    return status;
  }
}
