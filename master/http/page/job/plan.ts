// What a job was asked to do, and how the engine ran it.
import type { Job, JobSpec } from '../../../view';
import type { Api } from '../api';
import { html, patch, type Child } from '../dom';
import { count, counted, duration } from '../format';
import { card, hint, table } from '../widgets';
import type { History } from './history';

const LISTED_FILES = 5;

const PATHS: Record<string, string> = {
  compiled: 'Fast: compiled',
  blocks: 'Block program',
  javascript: 'Slow: JavaScript',
};

export function requestCard(api: Api, job: string): HTMLElement {
  const body = html('div');
  const show = (spec: JobSpec): void =>
    patch(
      body,
      table(settingsOf(spec), [
        { title: 'Setting', cell: ([name]) => name },
        { title: 'Value', kind: 'text', cell: ([, value]) => value },
      ]),
    );
  api.fetchSpec(job, show).catch((error: Error) => patch(body, hint(error.message)));
  return card('Parameters', body);
}

/** Those that were given, under the names of the command's options. */
function settingsOf(spec: JobSpec): [string, string][] {
  const { algorithm, jobFile, params, input, output, workers, partitions, partitionStrategy } = spec;
  const { checkpointEvery, timeoutSeconds, trace, check, columns, sort, saveAs } = spec;
  const { edges, vertices, format, header, minWeight, ...reading } = input!;
  const options = {
    ...{ edges: filesText(edges), vertices: filesText(vertices), inputFormat: format, ...reading },
    ...{
      header: header?.toString(),
      minWeight: minWeight?.toString(),
      out: output?.location,
      saveAs,
      columns,
      sort,
    },
    ...{ workers, partitions, partitionStrategy, checkpointEvery, timeout: timeoutSeconds, trace, check },
  };
  return [
    algorithm ? ['algorithm', algorithm] : ['job file', filesText([jobFile!])],
    ...Object.entries(params),
    ...Object.entries(options)
      .filter(([name, value]) => value && !name.startsWith('_'))
      .map(([name, value]): [string, string] => [
        `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`,
        String(value),
      ]),
  ];
}

function filesText(locations: string[]): string {
  const names = locations.slice(0, LISTED_FILES).map((each) => each.replace(/^upload:\/\/[^/]*\//, ''));
  const more = locations.length - names.length;
  return [...names, ...(more > 0 ? [`and ${count(more)} more`] : [])].join(', ');
}

export function planCard({ runs }: Job, { supersteps }: History): Child {
  const totals = new Map<number, { supersteps: number; ms: number }>();
  for (const { run, ms } of supersteps) {
    const total = totals.get(run) ?? { supersteps: 0, ms: 0 };
    totals.set(run, { supersteps: total.supersteps + 1, ms: total.ms + ms });
  }
  const current = supersteps.at(-1)?.run ?? -1;
  const unlisted = current + 1 - runs.length;
  if (runs.length + unlisted <= 0) return false;
  const figure = (run: number, text: (total: { supersteps: number; ms: number }) => string): string =>
    totals.has(run) ? text(totals.get(run)!) : '–';
  return card(
    'Plan',
    runs.length > 0 &&
      table(runs, [
        { title: 'Run', cell: ({ run }) => String(run) },
        {
          title: 'Supersteps',
          kind: 'number',
          cell: ({ run }) => figure(run, (total) => count(total.supersteps)),
        },
        { title: 'Time', kind: 'number', cell: ({ run }) => figure(run, (total) => duration(total.ms)) },
        { title: 'Path', cell: ({ path }) => html('span', { class: `badge ${path}` }, PATHS[path] ?? path) },
        { title: 'Why it is slow', kind: 'text', cell: ({ reason }) => reason },
      ]),
    unlisted > 0 &&
      hint(`${counted(unlisted, 'run is', 'runs are')} not listed. A run is listed once it has ended.`),
  );
}
