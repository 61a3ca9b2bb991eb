// How each kind of result shows: the look of vertices and links, and the legend that explains it.
import type { Link, Picture, PictureKind, PictureValue, PictureVertex } from '../../shared/views/picture';
import { counted, grouped } from '../terminal/text';
import { ACCENT, colorAt, DISTANCE_RAMP, EDGE, FAINT, GROUP_COLORS, PLAIN, SCORE_RAMP } from './colors';
import type { LegendEntry } from './legend';
import type { Stroke } from './scene';
import { numberText } from './text';

export interface Look {
  radius: number;
  color: string;
  importance: number;
  isKey?: boolean;
}

export interface Style {
  look(vertex: PictureVertex): Look;
  /** Default: a faint grey line. */
  stroke(link: Link): Stroke | undefined;
  legend: LegendEntry[];
}

/** Sizes that suit the number of vertices and links. */
export interface Scale {
  radius: number;
  line: Stroke;
  /** The dots are specks, so the lines must carry the colors. */
  isFine: boolean;
}

export function scaleOf({ vertices, links }: Picture): Scale {
  const radius = Math.max(vertices.length > 1500 ? 0.7 : 2.8, Math.min(8, 62 / Math.sqrt(vertices.length)));
  const isFine = vertices.length > 1500 && links.length <= 2 * vertices.length;
  const opacity = isFine ? 0.75 : Math.max(0.07, Math.min(0.55, (1.6 * vertices.length) / links.length));
  return { radius, isFine, line: { color: EDGE, width: links.length > 1000 ? 0.8 : 1.1, opacity } };
}

export const STYLES: Record<PictureKind, (picture: Picture, scale: Scale) => Style> = {
  groups: groupStyle,
  scores: scoreStyle,
  distances: distanceStyle,
  route: routeStyle,
  pairs: pairStyle,
};

function groupStyle({ vertices, links, groups, measure }: Picture, { radius, line, isFine }: Scale): Style {
  const { count, areVertices } = groups!;
  const sizes = new Map<PictureValue, number>();
  for (const { value, bulk } of vertices)
    if (value !== undefined) sizes.set(value, (sizes.get(value) ?? 0) + (areVertices ? bulk : 1));
  const ranked = [...sizes].sort((a, b) => b[1] - a[1]);
  const largest = ranked.slice(0, GROUP_COLORS.length);
  // Beyond those in the legend the colors come round again, except for vertices that are alone.
  const colored = ranked.filter(([, size], i) => i < largest.length || size > 1);
  const colors = new Map(colored.map(([group], i) => [group, GROUP_COLORS[i % GROUP_COLORS.length]]));
  const byBulk = vertices.toReversed().sort((a, b) => a.bulk - b.bulk);
  const busiest = new Map(byBulk.map((vertex) => [vertex.value, vertex]));
  const colorOf = ({ value }: PictureVertex): string => colors.get(value!) ?? FAINT;
  const nameOf = (group: PictureValue) => vertices.find(({ id }) => id === group)?.name ?? String(group);
  const mostBulk = rangeOf(vertices.map(({ bulk }) => bulk)).high || 1;
  const allBulk = vertices.reduce((sum, { bulk }) => sum + bulk, 0);
  const mostEdges = rangeOf(links.map(({ weight }) => weight)).high;
  const alone = ranked.length - colored.length;
  const repeated = colored.length - largest.length;
  return {
    look(vertex) {
      const share = Math.sqrt(vertex.bulk / mostBulk);
      const size = areVertices ? Math.max(4, 130 * Math.sqrt(vertex.bulk / allBulk)) : radius * (0.6 + share);
      // Each group gets a label before any gets its second.
      const isFirst = colors.has(vertex.value!) && busiest.get(vertex.value) === vertex;
      return { radius: size, color: colorOf(vertex), importance: vertex.bulk + (isFirst ? mostBulk : 0) };
    },
    stroke({ from, to, weight }) {
      if (areVertices)
        return { ...line, opacity: 0.55, width: 1 + Math.round((16 * weight!) / mostEdges) / 2 };
      if (vertices[from].value !== vertices[to].value) return undefined;
      return {
        color: colorOf(vertices[from]),
        width: isFine ? 1.3 : line.width,
        opacity: Math.min(1, 1.4 * line.opacity),
      };
    },
    legend: [
      { heading: measure, aside: 'vertices' },
      ...largest.map(([group, size], i) => ({
        dot: GROUP_COLORS[i],
        text: nameOf(group),
        aside: grouped(size),
      })),
      ...(alone > 0 ? [{ dot: FAINT, text: 'alone', aside: grouped(alone) }] : []),
      ...withoutValue(vertices),
      { note: `${counted(count, 'group')} in all.` },
      ...(repeated > 0 ? [{ note: `The colours repeat for ${grouped(repeated)} more.` }] : []),
      ...(areVertices
        ? [
            {
              note: `A larger circle has more vertices${links.length > 0 ? ', and a wider line more edges' : ''}.`,
            },
          ]
        : isFine
          ? []
          : [{ note: 'A larger dot has more edges.' }]),
    ],
  };
}

function scoreStyle({ vertices, measure }: Picture, { radius, line, isFine }: Scale): Style {
  const { low, high, shareOf } = rangeOf(vertices.map(({ value }) => value));
  const largest = isFine ? 5 : Math.min(19, 6 + 2.4 * radius);
  const look = (value: unknown): Look => {
    if (typeof value !== 'number') return { radius: 0.55 * radius, color: FAINT, importance: -1 };
    const share = shareOf(value);
    // The area grows with the score.
    const size = Math.sqrt(
      (0.55 * radius) ** 2 * (1 - share) + largest ** 2 * share * (high > low ? 1 : 0.2),
    );
    return {
      radius: isFine ? 0.55 * radius + (largest - radius) * share ** 3 : size,
      color: colorAt(SCORE_RAMP, Math.sqrt(share)),
      importance: share,
    };
  };
  const leaders = vertices
    .filter(({ value }) => typeof value === 'number')
    .sort((a, b) => Number(b.value) - Number(a.value))
    .slice(0, 10);
  const isWhole = vertices.every(({ value = 0 }) => Number.isInteger(value));
  const middle = low + (high - low) / 3;
  const samples = new Set(leaders.length > 0 ? [high, isWhole ? Math.round(middle) : middle, low] : []);
  const keys = new Set(high > low ? leaders.slice(0, 3) : []);
  return {
    look: (vertex) => ({ ...look(vertex.value), isKey: keys.has(vertex) }),
    stroke: () => (isFine ? { ...line, opacity: 0.5 } : undefined),
    legend: [
      { heading: measure },
      ...[...samples].map((value) => ({
        dot: look(value).color,
        radius: look(value).radius,
        text: numberText(value),
      })),
      ...withoutValue(vertices),
      { heading: 'highest' },
      ...leaders.map(({ id, name, value }) => {
        return { dot: look(value).color, text: name ?? String(id), aside: numberText(Number(value)) };
      }),
    ],
  };
}

function distanceStyle({ vertices, measure }: Picture, { radius, line, isFine }: Scale): Style {
  const { low, high, shareOf } = rangeOf(vertices.map(({ value }) => value));
  const isReached = ({ value }: PictureVertex): boolean => typeof value === 'number' && value < Infinity;
  // In steps, so that the lines of one color make one path.
  const colorOf = (vertex: PictureVertex): string =>
    isReached(vertex) ? colorAt(DISTANCE_RAMP, Math.round(64 * shareOf(Number(vertex.value))) / 64) : FAINT;
  const hasFewStarts = vertices.filter(({ value }) => value === low).length <= 10;
  const unreached = vertices.filter(({ value }) => value === Infinity).length;
  return {
    look(vertex) {
      const isKey = hasFewStarts && vertex.value === low;
      return {
        radius: isKey ? Math.max(7, 1.6 * radius) : radius,
        color: colorOf(vertex),
        importance: isKey ? Infinity : vertex.bulk,
        isKey,
      };
    },
    stroke: ({ from }) =>
      isFine ? { ...line, color: colorOf(vertices[from]), width: 1.3, opacity: 1 } : undefined,
    legend: [
      { heading: measure },
      ...(vertices.some(isReached)
        ? [{ ramp: DISTANCE_RAMP, from: numberText(low), to: numberText(high) }]
        : []),
      ...(unreached > 0 ? [{ dot: FAINT, text: 'not reached', aside: grouped(unreached) }] : []),
      ...withoutValue(vertices),
    ],
  };
}

function routeStyle({ vertices, measure }: Picture, { radius, isFine }: Scale): Style {
  const route = vertices.filter(({ step }) => step !== undefined).sort((a, b) => a.step! - b.step!);
  const stroke = { color: ACCENT, width: 3.5, opacity: 1 };
  const isShort = route.length <= 20;
  const stops = (isShort ? route : [route[0], route.at(-1)!]).map(({ id, name, value }) => {
    return {
      dot: ACCENT,
      text: name ?? String(id),
      aside: typeof value === 'number' ? numberText(value) : value,
    };
  });
  return {
    look({ step, bulk }) {
      if (step === undefined)
        return { radius: 0.6 * radius, color: isFine ? FAINT : '#9aa7b6', importance: -1 / (1 + bulk) };
      const isEnd = step === 0 || step === route.length - 1;
      const size = isEnd ? Math.max(7, 1.2 * radius) : isShort ? Math.max(4, 0.85 * radius) : radius;
      return { radius: size, color: ACCENT, importance: isEnd ? 2 : 1, isKey: isEnd || isShort };
    },
    stroke: ({ result }) => result && stroke,
    legend:
      route.length === 0
        ? [{ heading: 'route' }, { note: 'There is none.' }]
        : [
            { heading: 'route', aside: measure },
            ...stops,
            { line: stroke, text: counted(route.length - 1, 'edge') },
          ],
  };
}

function pairStyle({ links, measure }: Picture, { radius, line, isFine }: Scale): Style {
  const values = links.flatMap(({ result }) => (result ? [result.value] : []));
  const { low, high, shareOf } = rangeOf(values);
  const [thin, wide] = isFine ? [1, 2] : values.length > 300 ? [0.8, 2.8] : [1.5, 5];
  const strokeOf = (value: unknown): Stroke => {
    const share = typeof value === 'number' && high > low ? Math.round(8 * shareOf(value)) / 8 : 0.25;
    return { color: ACCENT, width: thin + (wide - thin) * share, opacity: 0.85 };
  };
  const texts = [...new Set(values)].filter((value) => typeof value === 'string');
  const colored = (value: unknown): Stroke => {
    const position = texts.indexOf(value as string);
    return {
      ...strokeOf(value),
      color: position < 0 ? ACCENT : GROUP_COLORS[Math.min(position, GROUP_COLORS.length - 1)],
    };
  };
  const samples = [...(high >= low ? new Set([high, low]) : []), ...texts.slice(0, GROUP_COLORS.length)];
  const textOf = (value: PictureValue, i: number): string =>
    typeof value === 'number'
      ? numberText(value)
      : texts.length > GROUP_COLORS.length && i === samples.length - 1
        ? 'others'
        : value;
  return {
    look: ({ bulk }) => ({ radius: 0.75 * radius, color: isFine ? ACCENT : PLAIN, importance: bulk }),
    stroke: ({ result }) => result && colored(result.value),
    legend: [
      { heading: measure },
      ...samples.map((value, i) => ({ line: colored(value), text: textOf(value, i) })),
      ...(values.length < links.length ? [{ line: { ...line, opacity: 0.6 }, text: 'other edges' }] : []),
      { note: `${counted(values.length, 'line')} of the result.` },
    ],
  };
}

function withoutValue(vertices: PictureVertex[]): LegendEntry[] {
  const count = vertices.filter(({ value }) => value === undefined).length;
  return count > 0 ? [{ dot: FAINT, text: 'no value', aside: grouped(count) }] : [];
}

/** Of the finite numbers among the values. `shareOf` says where a number lies in it, from 0 to 1. */
function rangeOf(values: unknown[]) {
  const numbers = values.filter((value): value is number => Number.isFinite(value));
  const low = numbers.reduce((a, b) => Math.min(a, b), Infinity);
  const high = numbers.reduce((a, b) => Math.max(a, b), -Infinity);
  const shareOf = (value: number): number =>
    high > low ? Math.max(0, Math.min(1, (value - low) / (high - low))) : 0.5;
  return { low, high, shareOf };
}
