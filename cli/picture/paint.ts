// A scene as SVG markup. The page runs this too, so it may use nothing of Node.
import { INK } from './colors';
import { LABEL_FONT, placeLabels, type Label } from './labels';
import type { Dot, Point, Scene, Stroke } from './scene';
import { escaped } from './text';

export interface Zoom extends Point {
  k: number;
}

const round = (value: number): number => Math.round(value * 10) / 10;
const at = ({ x, y }: Point): string => `${round(x)} ${round(y)}`;

/** Zooming spreads the dots much more than it grows them, which makes room for more labels. */
export function zoomed(dot: Dot, { x, y, k }: Zoom): Dot {
  const radius = Math.min(dot.radius * Math.sqrt(k), Math.max(1.3 * dot.radius, 6));
  return { ...dot, x: x + k * dot.x, y: y + k * dot.y, radius };
}

export function paint(scene: Scene, zoom: Zoom = { x: 0, y: 0, k: 1 }): string {
  const { plot, strokes } = scene;
  const dots = scene.dots.map((dot) => zoomed(dot, zoom));
  const reachesPlot = (a: Dot, b: Dot): boolean =>
    Math.max(a.x, b.x) + a.radius >= plot.x &&
    Math.max(a.y, b.y) + a.radius >= plot.y &&
    Math.min(a.x, b.x) - a.radius <= plot.x + plot.width &&
    Math.min(a.y, b.y) - a.radius <= plot.y + plot.height;

  const paths = strokes.map(() => ({ lines: '', arrows: '' }));
  const segments: [Point, Point][] = [];
  for (const { from, to, stroke, hasArrow } of scene.lines) {
    if (!reachesPlot(dots[from], dots[to])) continue;
    segments.push([dots[from], dots[to]]);
    paths[stroke].lines += `M${at(dots[from])} ${at(dots[to])}`;
    if (hasArrow) paths[stroke].arrows += arrow(dots[from], dots[to], strokes[stroke]);
  }
  const lines = paths.flatMap(({ lines, arrows }, i) => [
    lines && `<path d="${lines}" ${strokeAttributes(strokes[i])}/>`,
    arrows &&
      `<path d="${arrows}" fill="${strokes[i].color}" opacity="${Math.min(1, 0.3 + strokes[i].opacity).toFixed(2)}"/>`,
  ]);

  const shown = dots.filter((dot) => reachesPlot(dot, dot));
  // A speck is no larger than the lines that meet at it, so it is left out where there are any.
  const linked = new Set(scene.lines.flatMap(({ from, to }) => [dots[from], dots[to]]));
  const circles = shown.filter((dot) => dot.radius >= 0.75 || !linked.has(dot)).map(circle);
  const labels = placeLabels(
    shown,
    segments,
    plot,
    zoom.k > 1 ? Math.min(300, (scene.mostLabels + 4) * zoom.k) : scene.mostLabels,
  );
  // The outline is a text of its own because not every program that reads SVG knows `paint-order`.
  const texts = labels.map(labelText).join('\n');
  return [
    '<g class="lines">',
    ...lines.filter(Boolean),
    '</g>\n<g class="dots" stroke="#fff">',
    ...circles.reverse(),
    `</g>\n<g font-size="${LABEL_FONT}" fill="#fff" stroke="#fff" stroke-width="3" stroke-linejoin="round" opacity="0.85" aria-hidden="true">`,
    texts,
    `</g>\n<g class="labels" font-size="${LABEL_FONT}" fill="${INK}">`,
    texts,
    '</g>',
  ].join('\n');
}

export function strokeAttributes({ color, width, opacity }: Stroke): string {
  return `fill="none" stroke="${color}" stroke-width="${round(width)}" stroke-opacity="${opacity.toFixed(2)}" stroke-linecap="round"`;
}

function circle({ x, y, radius, color }: Dot): string {
  const rim = radius < 2 ? 0 : radius < 4 ? 0.5 : 1.2;
  return `<circle cx="${round(x)}" cy="${round(y)}" r="${round(radius)}" fill="${color}" stroke-width="${rim}"/>`;
}

function arrow(from: Dot, to: Dot, { width }: Stroke): string {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const size = 5 + 2 * width;
  if (length < from.radius + to.radius + 1.5 * size) return '';
  const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
  const corner = (back: number, aside: number): string =>
    at({ x: to.x - dx * (to.radius + back) - dy * aside, y: to.y - dy * (to.radius + back) + dx * aside });
  return `M${corner(0, 0)} ${corner(size, 0.4 * size)} ${corner(size, -0.4 * size)}z`;
}

function labelText({ dot, anchor, x, y, width, height }: Label): string {
  const left = x + { start: 0, middle: width / 2, end: width }[anchor];
  const weight = dot.isKey ? ' font-weight="600"' : '';
  return `<text x="${round(left)}" y="${round(y + height - 3.5)}" text-anchor="${anchor}"${weight}>${escaped(dot.label)}</text>`;
}
