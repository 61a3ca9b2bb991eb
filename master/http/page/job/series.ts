import { bytes, compact, count, duration } from '../format';
import type { Superstep } from './history';

export interface Series {
  label: string;
  /** By position on the timeline; null where there is none. */
  values: (number | null)[];
}

export interface Plot {
  title: string;
  series: Series[];
  format(value: number): string;
  /** For the axis, where `format` would be too long. */
  tickFormat?(value: number): string;
  isWhole?: boolean;
}

/** More lines than this cannot be told apart. */
export const MAX_LINES = 6;
const MAX_AGGREGATOR_PLOTS = 4;

export function plotsOf(supersteps: Superstep[]): Plot[] {
  const total = (label: string, field: 'activeMessages' | 'bytesSent' | 'ms') => ({
    label,
    values: supersteps.map((superstep) => superstep[field]),
  });
  const isBlocks = supersteps.length > 0 && supersteps.every(({ step }) => step);
  return [
    {
      title: isBlocks ? 'Work left' : 'Active messages',
      series: [total(isBlocks ? 'left' : 'messages', 'activeMessages')],
      format: count,
      tickFormat: compact,
      isWhole: true,
    },
    { title: 'Superstep time', series: [total('wall time', 'ms')], format: duration },
    { title: 'Compute time by worker', series: byWorker(supersteps, 'computeMs'), format: duration },
    { title: 'Bytes sent', series: [total('all workers', 'bytesSent')], format: bytes, isWhole: true },
    { title: 'Memory by worker', series: byWorker(supersteps, 'memoryBytes'), format: bytes, isWhole: true },
    ...aggregatorPlots(supersteps),
  ];
}

function byWorker(supersteps: Superstep[], field: 'computeMs' | 'memoryBytes'): Series[] {
  const lines = new Map<string, Series['values']>();
  for (const [position, { workers }] of supersteps.entries()) {
    for (const share of workers) {
      if (!lines.has(share.worker)) {
        if (lines.size === MAX_LINES) return spread(supersteps, field);
        lines.set(share.worker, new Array(supersteps.length).fill(null));
      }
      lines.get(share.worker)![position] = share[field];
    }
  }
  return [...lines.keys()].sort().map((label) => ({ label, values: lines.get(label)! }));
}

function spread(supersteps: Superstep[], field: 'computeMs' | 'memoryBytes'): Series[] {
  const sorted = supersteps.map(({ workers }) => workers.map((share) => share[field]).sort((a, b) => a - b));
  const quantile = (label: string, fraction: number) => ({
    label,
    values: sorted.map((values) => values[Math.round((values.length - 1) * fraction)] ?? null),
  });
  return [quantile('highest', 1), quantile('median', 0.5), quantile('lowest', 0)];
}

function aggregatorPlots(supersteps: Superstep[]): Plot[] {
  const firstValues = new Map<string, number>();
  // One that never changes is told well enough by the table.
  const names = new Set<string>();
  for (const { aggregators } of supersteps) {
    for (const [name, value] of Object.entries(aggregators)) {
      if (typeof value !== 'number') continue;
      if (!firstValues.has(name)) firstValues.set(name, value);
      else if (firstValues.get(name) !== value) names.add(name);
    }
  }
  return [...names].slice(0, MAX_AGGREGATOR_PLOTS).map((name) => {
    const values = supersteps.map(({ aggregators: { [name]: value } }) =>
      typeof value === 'number' ? value : null,
    );
    return {
      title: `Aggregator ${name}`,
      series: [{ label: 'value', values }],
      format: (value) => `${Number(value.toPrecision(8))}`,
      tickFormat: compact,
    };
  });
}
