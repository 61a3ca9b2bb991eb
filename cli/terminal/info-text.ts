import type { GraphInfo } from '../../shared/graph-info';
import { grouped, oneLine, table } from './text';

const BAR_WIDTH = 30;

/** What `superstep info` prints. */
export function infoText(info: GraphInfo): string {
  const arrow = info.directed ? '→' : '—';
  const firstEdges = info.firstEdges.map(({ src, dst, weight }) => [
    String(src),
    arrow,
    String(dst),
    weight === undefined ? '' : `weight ${weight}`,
  ]);
  const busiest = info.busiestVertices.map(({ id, degree }) => [String(id), `degree ${grouped(degree)}`]);
  return [
    `${oneLine(info.readAs)}; ids are ${info.idType}s\n`,
    section('First edges', firstEdges),
    table(figures(info)),
    section(info.directed ? 'Vertices by degree (in and out)' : 'Vertices by degree', histogram(info)),
    section('Busiest vertices', busiest),
  ]
    .filter(Boolean)
    .join('\n')
    .trimEnd();
}

function section(title: string, rows: string[][]): string {
  return rows.length === 0 ? '' : `${title}\n${table(rows.map((cells) => ['', ...cells]))}`;
}

function figures(info: GraphInfo): string[][] {
  const { vertices, isolatedVertices, components, largestComponent } = info;
  // Rounded down, so that 100% means all.
  const share = Math.floor((1000 * largestComponent) / vertices) / 10;
  const rows: [string, number, string | false][] = [
    ['Vertices', vertices, isolatedVertices > 0 && `${grouped(isolatedVertices)} with no edge`],
    [
      'Edges',
      info.edges,
      `${info.directed ? 'directed' : 'undirected'}, ${info.weighted ? 'weighted' : 'no weights'}`,
    ],
    ['Loops', info.loops, info.loops > 0 && 'from a vertex to itself; --simple drops them'],
    [
      'Parallel edges',
      info.parallelEdges,
      info.parallelEdges > 0 && 'repeats of another edge; --simple drops them',
    ],
    [
      'Components',
      components,
      components > 1 && `the largest has ${share}% of the vertices (${grouped(largestComponent)})`,
    ],
    ['Highest degree', info.maxDegree, `the mean is ${Number(info.meanDegree.toFixed(2))}`],
  ];
  const counts = rightAligned(rows.map(([, count]) => count));
  return rows.map(([name, , remark], i) => [name, counts[i], remark || '']);
}

function histogram({ degreeDistribution }: GraphInfo): string[][] {
  const first = degreeDistribution.findIndex(({ vertices }) => vertices > 0);
  const bins = first < 0 ? [] : degreeDistribution.slice(first);
  const most = Math.max(...bins.map(({ vertices }) => vertices));
  const counts = rightAligned(bins.map(({ vertices }) => vertices));
  return bins.map(({ from, to, vertices }, i) => [
    from === to ? String(from) : `${grouped(from)}–${grouped(to)}`,
    counts[i],
    '█'.repeat(Math.ceil((BAR_WIDTH * vertices) / most)),
  ]);
}

function rightAligned(counts: number[]): string[] {
  const width = grouped(Math.max(0, ...counts)).length;
  return counts.map((count) => grouped(count).padStart(width));
}
