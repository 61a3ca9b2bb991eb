// Puts a picture's layout and style together into a scene.
import type { Picture, PictureVertex } from '../../shared/views/picture';
import { counted } from '../terminal/text';
import { LABEL_FONT } from './labels';
import { layOut } from './layout/layout';
import type { LegendEntry } from './legend';
import { boundsOf, type Dot, type Line, type Point, type Scene, type Stroke } from './scene';
import { scaleOf, STYLES } from './styles';
import { shortened, visible } from './text';

const ROOM = { width: 860, height: 660 };
const LEAST_PLOT = { width: 520, height: 260 };
/** Around the outermost vertices, for their labels. */
const MARGIN = { x: 76, y: 20 };
const LABEL_WIDTH = 190;
const MOST_ARROWS = 400;

/** The plot has its top left corner at `corner`, and is as large as its content needs. */
export function compose(picture: Picture, corner: Point): { scene: Scene; legend: LegendEntry[] } {
  const { vertices, links } = picture;
  const scale = scaleOf(picture);
  const style = STYLES[picture.kind](picture, scale);
  const looks = vertices.map(style.look);
  const radii = looks.map(({ radius }) => radius);
  const points = layOut(picture, radii, ROOM);

  const content = boundsOf(
    points.flatMap(({ x, y }, i) =>
      [-1, 1].map((side) => ({ x: x + side * radii[i], y: y + side * radii[i] })),
    ),
  );
  const width = Math.ceil(Math.max(LEAST_PLOT.width, content.width + 2 * MARGIN.x));
  const height = Math.ceil(Math.max(LEAST_PLOT.height, content.height + 2 * MARGIN.y));
  const left = corner.x + (width - content.width) / 2 - content.x;
  const top = corner.y + (height - content.height) / 2 - content.y;

  const order = [...vertices.keys()].sort((a, b) => looks[b].importance - looks[a].importance || a - b);
  const positions: number[] = [];
  const dots = order.map((vertex, position): Dot => {
    positions[vertex] = position;
    const { id, name } = vertices[vertex];
    const { radius, color, isKey } = looks[vertex];
    return {
      ...{ x: rounded(left + points[vertex].x), y: rounded(top + points[vertex].y), radius: rounded(radius) },
      ...{ color, isKey: isKey || undefined, id: visible(id), name: name && visible(name) },
      label: shortened(visible(name ?? id), LABEL_FONT, LABEL_WIDTH),
      facts: factsOf(picture, vertices[vertex]).map(visible),
    };
  });

  // The result's lines come last, and so lie on top.
  const strokes = new Map<string, Stroke & { position: number }>();
  const lines = links
    .map((link) => ({ ...link, stroke: style.stroke(link) }))
    .sort((a, b) => Number(Boolean(a.stroke)) - Number(Boolean(b.stroke)))
    .map(({ from, to, isOneWay, stroke = scale.line }): Line => {
      const key = JSON.stringify(stroke);
      if (!strokes.has(key)) strokes.set(key, { ...stroke, position: strokes.size });
      // Among pairs, an edge's arrow would be taken for a pair's.
      const hasArrow = isOneWay && links.length <= MOST_ARROWS && picture.kind !== 'pairs';
      return {
        from: positions[from],
        to: positions[to],
        stroke: strokes.get(key)!.position,
        hasArrow: hasArrow || undefined,
      };
    });

  const mostLabels = scale.isFine ? (picture.kind === 'scores' ? 10 : 0) : vertices.length < 150 ? 150 : 40;
  const plot = { ...corner, width, height };
  return { scene: { plot, dots, lines, strokes: [...strokes.values()], mostLabels }, legend: style.legend };
}

function factsOf({ measure, groups }: Picture, { value, bulk, step }: PictureVertex): string[] {
  if (groups?.areVertices) return [counted(bulk, 'vertex', 'vertices')];
  return [
    ...(value === undefined ? [] : [`${measure}: ${value}`]),
    ...(step === undefined ? [] : [`step ${step} of the route`]),
    counted(bulk, 'edge'),
  ];
}

function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}
