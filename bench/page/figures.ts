// How measurements are written in tables.
import type { Target } from '../sections/section';
import type { Comparison, SystemName } from '../systems/compare';
import { median, type Outcome } from '../systems/work';

/** Three significant digits. */
export function figure(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

export function duration(ms: number): string {
  return ms < 1000 ? `${figure(ms)} ms` : `${figure(ms / 1000)} s`;
}

export function size(bytes: number): string {
  const power = Math.max(0, Math.min(4, Math.floor(Math.log2(bytes) / 10)));
  return `${figure(bytes / 1024 ** power)} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

export function atMost(what: string, measured: number, goal: number, unit: string): Target {
  return { what, goal: `≤ ${figure(goal)}${unit}`, measured: figure(measured) + unit, met: measured <= goal };
}

export function atLeast(what: string, measured: number, goal: number, unit: string): Target {
  return { what, goal: `≥ ${figure(goal)}${unit}`, measured: figure(measured) + unit, met: measured >= goal };
}

/** The median time, or for a system that was stopped the least it would have taken. NaN if it failed. */
export function timeOf({ ms, overLimitMs }: Outcome): number {
  return overLimitMs ?? median(ms);
}

export function describeTime(outcome: Outcome): string {
  if (outcome.outOfMemoryMs) return `out of memory after ${duration(outcome.outOfMemoryMs)}`;
  return (outcome.overLimitMs ? 'more than ' : '') + duration(timeOf(outcome));
}

export function describeOutcome(outcome?: Outcome): string {
  if (!outcome) return '–';
  return describeTime(outcome) + (outcome.ms.length > 0 ? `, ${size(median(outcome.peakBytes))}` : '');
}

function speedUp({ outcomes }: Comparison, peer: SystemName): { ratio: number; text: string } {
  const outcome = outcomes[peer];
  if (!outcome || outcome.outOfMemoryMs) return { ratio: NaN, text: '–' };
  const ratio = timeOf(outcome) / timeOf(outcomes.Superstep);
  return { ratio, text: `${outcome.overLimitMs ? 'more than ' : ''}${figure(ratio)}×` };
}

export function fasterThan(peer: SystemName, goal: number, comparison: Comparison, span: string): Target {
  const { ratio, text } = speedUp(comparison, peer);
  const what = `${span} against ${peer}: ${comparison.title}; ${comparison.graph}`;
  return { what, goal: `≥ ${goal}× faster`, measured: text, met: ratio >= goal };
}

/** Superstep's time as a part of another's. If that one was stopped, the part is an upper bound. */
function partOf(ours: Outcome, theirs: Outcome): { ratio: number; text: string } {
  const ratio = timeOf(ours) / timeOf(theirs);
  if (theirs.outOfMemoryMs) return { ratio, text: '–' };
  return { ratio, text: `${theirs.overLimitMs ? 'less than ' : ''}${figure(ratio)}×` };
}

export function noSlowerThan(peer: SystemName, goal: number, comparison: Comparison, span: string): Target {
  const { ratio, text } = partOf(comparison.outcomes.Superstep, comparison.outcomes[peer]!);
  const what = `${span} against ${peer}: ${comparison.title}; ${comparison.graph}`;
  return { what, goal: `≤ ${goal}×`, measured: text, met: ratio <= goal };
}

export const PAIR_HEADER = ['Work', 'Graph', 'Superstep', 'The other', 'Its time', 'Superstep ÷ the other'];

/** A row under `PAIR_HEADER`. */
export function pairRow({ title, graph, outcomes }: Comparison, other: string, theirs: Outcome): string[] {
  const ours = outcomes.Superstep;
  return [title, graph, describeTime(ours), other, describeTime(theirs), partOf(ours, theirs).text];
}

export function comparisonTable(comparisons: Comparison[]): string[][] {
  const systems = [...new Set(comparisons.flatMap(({ outcomes }) => Object.keys(outcomes) as SystemName[]))];
  return [
    ['Work', 'Graph', ...systems, 'GraphX ÷ Superstep'],
    ...comparisons.map((comparison) => [
      comparison.title,
      comparison.graph,
      ...systems.map((system) => describeOutcome(comparison.outcomes[system])),
      speedUp(comparison, 'GraphX').text,
    ]),
  ];
}

export function targetTable(targets: (Target & { commit: string })[]): string[][] {
  return [
    ['Target', 'Goal', 'Measured', 'Met', 'Commit'],
    ...targets.map(({ what, goal, measured, met, commit }) => [
      what,
      goal,
      measured,
      met ? 'yes' : '**no**',
      commit,
    ]),
  ];
}

export function markdown([header, ...rows]: string[][]): string {
  const widths = header.map((title, column) =>
    Math.max(3, title.length, ...rows.map((row) => row[column].length)),
  );
  const line = (cells: string[]) =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}
