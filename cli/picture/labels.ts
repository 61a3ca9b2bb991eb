import type { Box, Dot } from './scene';
import { textWidth } from './text';

export const LABEL_FONT = 12;
const HEIGHT = 15;

export interface Label extends Box {
  dot: Dot;
  /** The side of the box that stays at the dot if the font is narrower than was assumed. */
  anchor: 'start' | 'middle' | 'end';
}

/** Gives dots their labels in order, each at the first side where it is clear of other labels and of dots. */
export function placeLabels(dots: Dot[], plot: Box, most: number): Label[] {
  const labels: Label[] = [];
  // A speck under a label is no loss.
  const obstacles = dots.filter(({ radius }) => radius > 2.5);
  for (const [position, dot] of dots.entries()) {
    if (labels.length >= most && !dot.isKey) break;
    if (position > 8 * most + 20) break;
    const free = sidesOf(dot).filter(
      (box) => isWithin(box, plot) && !labels.some((other) => overlap(box, other)),
    );
    const covered = (box: Box): number =>
      obstacles.filter((other) => other !== dot && covers(box, other)).length;
    const label = dot.isKey
      ? free.sort((a, b) => covered(a) - covered(b)).at(0)
      : free.find((box) => covered(box) === 0);
    if (label) labels.push(label);
  }
  return labels;
}

function sidesOf(dot: Dot): Label[] {
  const width = textWidth(dot.label, LABEL_FONT, dot.isKey);
  const reach = dot.radius + 3;
  const slant = 0.7 * reach;
  const at = (anchor: Label['anchor'], dx: number, dy: number): Label => {
    const x = dot.x + dx - { start: 0, middle: width / 2, end: width }[anchor];
    return { dot, anchor, x, y: dot.y + dy - HEIGHT / 2, width, height: HEIGHT };
  };
  return [
    at('start', reach, 0),
    at('end', -reach, 0),
    ...[-1, 1].map((side) => at('middle', 0, side * (reach + HEIGHT / 2 - 2))),
    ...[-1, 1].flatMap((side) => [
      at('start', slant, side * (slant + HEIGHT / 2 - 2)),
      at('end', -slant, side * (slant + HEIGHT / 2 - 2)),
    ]),
  ];
}

function overlap(a: Box, b: Box): boolean {
  return a.x < b.x + b.width + 3 && b.x < a.x + a.width + 3 && a.y < b.y + b.height && b.y < a.y + a.height;
}

function isWithin({ x, y, width, height }: Box, plot: Box): boolean {
  return x >= plot.x && y >= plot.y && x + width <= plot.x + plot.width && y + height <= plot.y + plot.height;
}

function covers(box: Box, { x, y, radius }: Dot): boolean {
  const dx = Math.max(box.x - x, 0, x - box.x - box.width);
  const dy = Math.max(box.y + 2 - y, 0, y - box.y - box.height + 2);
  return dx * dx + dy * dy < radius * radius;
}
