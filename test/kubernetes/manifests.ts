import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseAllDocuments, stringify } from 'yaml';
import { REPOSITORY, temporaryFolder } from '../support/command';

export const TOOLS = join(REPOSITORY, '.cache', 'kubernetes');
const SOURCE = join(REPOSITORY, 'deploy', 'kubernetes');

/** What kustomize rendered. */
export class Manifests {
  readonly resources;

  private constructor(readonly text: string) {
    this.resources = parseAllDocuments(text).map((document) => document.toJS());
  }

  /** A folder under deploy/kubernetes. */
  static of(folder: string): Manifests {
    return Manifests.render(join(SOURCE, folder));
  }

  /** A user's own kustomization, which finds deploy/kubernetes at `../kubernetes`. */
  static customised(kustomization: object): Manifests {
    const folder = temporaryFolder({ 'mine/kustomization.yaml': stringify(kustomization) });
    cpSync(SOURCE, join(folder, 'kubernetes'), { recursive: true });
    return Manifests.render(join(folder, 'mine'));
  }

  private static render(folder: string): Manifests {
    return new Manifests(execFileSync(join(TOOLS, 'kustomize'), ['build', folder], { encoding: 'utf8' }));
  }

  all(...kinds: string[]) {
    return this.resources.filter(({ kind }) => kinds.includes(kind));
  }

  get workloads() {
    return this.all('StatefulSet', 'Deployment');
  }

  named(kind: string, name: string) {
    const resource = this.all(kind).find(({ metadata }) => metadata.name === name);
    if (!resource) throw new Error(`no ${kind} is named ${name}`);
    return resource;
  }
}

/** The base, the overlay, and the two kustomizations that the manual shows. */
export function variants(): [name: string, manifests: Manifests][] {
  const manual = readFileSync(join(REPOSITORY, 'docs', 'deployment.md'), 'utf8');
  const [plain, varied] = [...manual.matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) =>
    Manifests.customised(parse(text)),
  );
  return [
    ['the base', Manifests.of('.')],
    ['the external-redis overlay', Manifests.of('overlays/external-redis')],
    ["the manual's first kustomization", plain],
    ["the manual's kustomization with all components", varied],
  ];
}

/** Whether a label selector picks something with these labels. */
export function selects(
  { matchLabels = {}, matchExpressions = [] },
  labels: Record<string, string>,
): boolean {
  const holds = ({ key, operator, values }): boolean => {
    if (operator === 'Exists') return key in labels;
    if (operator === 'In') return values.includes(labels[key]);
    throw new Error(`the operator ${operator} is not modelled`);
  };
  return (
    Object.entries(matchLabels).every(([key, value]) => labels[key] === value) &&
    matchExpressions.every(holds)
  );
}
