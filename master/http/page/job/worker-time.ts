import { html, svg, type Child } from '../dom';
import { bytes, duration } from '../format';
import { hint, table } from '../widgets';
import type { Superstep } from './history';
import { PHASES, skewOf, totalsByWorker, type WorkerTotal } from './worker-totals';

/** Each worker's time over these supersteps, as bars on one scale. */
export function workerTime(supersteps: Superstep[]): Child[] {
  const totals = totalsByWorker(supersteps);
  const longestMs = Math.max(...totals.map((each) => each.computeMs + each.exchangeMs + each.waitingMs));
  const skew = skewOf(totals);
  const keys = PHASES.map((phase) => html('li', { class: phase }, html('span', {}, phase)));
  return [
    table(
      totals,
      [
        { title: 'Worker', kind: 'data', cell: (total) => total.worker },
        { title: 'Share of time', kind: 'wide', cell: (total) => bar(total, longestMs || 1) },
        ...PHASES.map((phase) => ({
          title: phase[0].toUpperCase() + phase.slice(1),
          kind: 'number' as const,
          cell: (total: WorkerTotal) => duration(total[`${phase}Ms`]),
        })),
        { title: 'Sent', kind: 'number', cell: (total) => bytes(total.bytesSent) },
        { title: 'Peak memory', kind: 'number', cell: (total) => bytes(total.memoryBytes) },
      ],
      (total) => total.worker,
    ),
    html(
      'div',
      { class: 'spread' },
      html('ul', { class: 'legend' }, ...keys),
      skew &&
        hint(html('b', {}, 'Skew: '), `${skew.worker} computes ${skew.ratio.toFixed(1)}× its peers' mean.`),
    ),
  ];
}

function bar(total: WorkerTotal, longestMs: number): SVGElement {
  let x = 0;
  const parts = PHASES.map((phase) => {
    const width = (100 * total[`${phase}Ms`]) / longestMs;
    const part = svg('rect', { class: phase, x: `${x}%`, width: `${width}%`, height: '100%' });
    x += width;
    return part;
  });
  return svg('svg', { class: 'bar', 'aria-hidden': 'true' }, ...parts);
}
