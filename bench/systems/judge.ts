// Checks the answers that are not one fixed value for each vertex, with native/judge.cpp.
import { spawnSync } from 'node:child_process';
import { digestOf } from '../setup/cache';
import { native } from '../setup/tools';
import { titleOf, type Work } from './work';

export const JUDGED_WORKS: Work['name'][] = [
  'reduceByKey',
  'contract',
  'cycles',
  'louvain',
  'leiden',
  'betweenness',
  'similar',
  'spanning-forest',
];

/** The judge reads the whole graph, and a system's runs mostly write the same bytes. */
const verdicts = new Map<string, string>();

/** Throws if the answer is wrong. Returns what the judge printed. */
export function judge(system: string, path: string, work: Work): string {
  const key = [work.name, work.graph.path, digestOf([path])].join();
  if (!verdicts.has(key)) {
    const words = [work.graph.path, work.name, path];
    const { status, stdout, stderr } = spawnSync(native('judge'), words, { encoding: 'utf8' });
    if (status !== 0)
      throw new Error(`${system} is wrong on ${titleOf(work)}, ${work.graph.name}: ${stderr}`);
    verdicts.set(key, stdout);
  }
  return verdicts.get(key)!;
}
