import type { Job, NamedGraph, Worker } from '../../view';
import { hasEnded, stateName } from '../job-state';
import type { Api, Cluster } from './api';
import { html, patch, type Child } from './dom';
import { bytes, count, counted, time } from './format';
import { elapsed } from './job/summary';
import { card, figures, hint, jobLink, stateBadge, table } from './widgets';

const STATES = ['running', 'queued', 'succeeded', 'failed', 'cancelled'];

/** Loading, writing and recovering all count as running. */
const stateOf = (job: Job): string =>
  hasEnded(job) || stateName(job) === 'queued' ? stateName(job) : 'running';

export function clusterView(api: Api): HTMLElement {
  const [above, list, below] = [0, 1, 2].map(() => html('div', { class: 'stack' }));
  const search = html('input', {
    type: 'search',
    placeholder: 'Name or id',
    'aria-label': 'Filter jobs by name or id',
  });
  const state = html(
    'select',
    { 'aria-label': 'Filter jobs by state' },
    html('option', { value: '' }, 'Any state'),
    ...STATES.map((each) => html('option', {}, each)),
  );
  const filters = html('div', { class: 'filters' }, search, state);
  let jobs: Job[] = [];

  function drawJobs(): void {
    if (jobs.length === 0) return patch(list, startHint('No jobs yet', 'run'));
    const wanted = search.value.trim().toLowerCase();
    const shown = jobs.filter(
      (job) =>
        `${job.name}\n${job.id}`.toLowerCase().includes(wanted) && ['', stateOf(job)].includes(state.value),
    );
    patch(
      list,
      shown.length > 0 ? jobTable(shown) : hint(`None of the newest ${counted(jobs.length, 'job')} matches.`),
    );
  }

  filters.addEventListener('input', drawJobs);
  const element = html('div', { class: 'stack', hidden: true }, above, card('Jobs', filters, list), below);
  void api.pollCluster((cluster) => {
    ({ jobs } = cluster);
    element.hidden = false;
    patch(above, ...overview(cluster));
    drawJobs();
    patch(below, ...workersAndGraphs(cluster));
  });
  return element;
}

function overview({ jobs, workers }: Cluster): Child[] {
  const inState = (state: string) => jobs.filter((job) => stateOf(job) === state).length;
  return [
    html('h1', {}, 'Cluster'),
    figures({
      Workers: count(workers.length),
      Running: count(inState('running')),
      Queued: count(inState('queued')),
      Succeeded: count(inState('succeeded')),
      Failed: count(inState('failed')),
    }),
  ];
}

function workersAndGraphs({ jobs, workers, graphs }: Cluster): Child[] {
  return [
    card('Workers', workers.length > 0 ? workerTable(workers, jobs) : startHint('No workers yet', 'worker')),
    graphs.length > 0 && card('Named graphs', graphTable(graphs)),
  ];
}

function startHint(text: string, command: string): HTMLElement {
  return hint(`${text}. Start one with `, html('code', {}, `superstep ${command} --master HOST:PORT`), '.');
}

function jobTable(jobs: Job[]): Element {
  return table(
    jobs,
    [
      { title: 'Name', cell: (job) => jobLink(job.id, job.name || job.id) },
      { title: 'State', cell: stateBadge },
      { title: 'Id', kind: 'data', cell: (job) => job.id },
      { title: 'Submitted', cell: (job) => time(job.submittedAtMs) },
      { title: 'Vertices', kind: 'number', cell: (job) => count(job.vertices) },
      { title: 'Edges', kind: 'number', cell: (job) => count(job.edges) },
      { title: 'Supersteps', kind: 'number', cell: (job) => count(job.supersteps) },
      { title: 'Recoveries', kind: 'number', cell: (job) => count(job.recoveries.length) },
      { title: 'Time', kind: 'number', cell: elapsed },
    ],
    (job) => job.id,
  );
}

function workerTable(workers: Worker[], jobs: Job[]): Element {
  const link = (id: string) => jobLink(id, jobs.find((job) => job.id === id)?.name || id);
  const running = ({ jobs: ids }: Worker) =>
    html('span', { class: 'links' }, ...ids.map(link), ids.length === 0 && html('i', {}, 'idle'));
  return table(
    workers,
    [
      { title: 'Worker', kind: 'data', cell: (worker) => worker.id },
      { title: 'Host', kind: 'data', cell: (worker) => worker.host },
      { title: 'Jobs', cell: running },
      { title: 'Threads', kind: 'number', cell: (worker) => String(worker.threads) },
      { title: 'Memory budget', kind: 'number', cell: (worker) => bytes(worker.memoryBudgetBytes) },
    ],
    (worker) => worker.id,
  );
}

function graphTable(graphs: NamedGraph[]): Element {
  return table(
    graphs,
    [
      { title: 'Name', kind: 'data', cell: (graph) => graph.name },
      { title: 'Saved', cell: (graph) => time(graph.savedAtMs) },
      { title: 'Vertices', kind: 'number', cell: (graph) => count(graph.vertices) },
      { title: 'Edges', kind: 'number', cell: (graph) => count(graph.edges) },
      { title: 'Partitions', kind: 'number', cell: (graph) => count(graph.partitions) },
      { title: 'Size', kind: 'number', cell: (graph) => bytes(graph.bytes) },
    ],
    (graph) => graph.name,
  );
}
