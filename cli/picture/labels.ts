import type { Box, Dot, Point } from './scene';
import { textWidth } from './text';

export const LABEL_FONT = 12;
const HEIGHT = 15;
/** Among more, every side is crossed. */
const MOST_AVOIDED_LINES = 400;

export interface Label extends Box {
  dot: Dot;
  /** The side of the box that stays at the dot if the font is narrower than was assumed. */
  anchor: 'start' | 'middle' | 'end';
}

/** Gives dots their labels in order, each clear of other labels and of dots, on the side with the fewest lines. */
export function placeLabels(dots: Dot[], lines: [Point, Point][], plot: Box, most: number): Label[] {
  const labels: Label[] = [];
  // A speck under a label is no loss.
  const obstacles = dots.filter(({ radius }) => radius > 2.5);
  const avoided = lines.length <= MOST_AVOIDED_LINES ? lines : [];
  const goodSides = (dot: Dot): Label[] =>
    sidesOf(dot)
      .filter((box) => isWithin(box, plot))
      .map((box) => ({
        box,
        covered: obstacles.filter((other) => other !== dot && covers(box, other)).length,
      }))
      .filter(({ covered }) => covered === 0 || dot.isKey)
      .map((side) => ({ ...side, crossed: avoided.filter((line) => crosses(line, side.box)).length }))
      .sort((a, b) => a.covered - b.covered || a.crossed - b.crossed)
      .map(({ box }) => box);
  const inTheWay = (box: Box): Label[] => labels.filter((other) => overlap(box, other));
  /** Moves the one label that is in the way to another side of its dot. */
  const makeRoom = (box: Box): boolean => {
    const [other, second] = inTheWay(box);
    if (second || other.dot.isKey) return false;
    const moved = goodSides(other.dot).find(
      (side) => !overlap(side, box) && inTheWay(side).every((it) => it === other),
    );
    if (moved) labels[labels.indexOf(other)] = moved;
    return moved !== undefined;
  };
  for (const dot of dots.slice(0, 8 * most + 20)) {
    if (labels.length >= most && !dot.isKey) break;
    const sides = goodSides(dot);
    const label = sides.find((box) => inTheWay(box).length === 0) ?? sides.find(makeRoom);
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

function crosses([a, b]: [Point, Point], { x, y, width, height }: Box): boolean {
  if (Math.max(a.x, b.x) < x || Math.min(a.x, b.x) > x + width) return false;
  if (Math.max(a.y, b.y) < y || Math.min(a.y, b.y) > y + height) return false;
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const offCenter = dx * (y + height / 2 - a.y) - dy * (x + width / 2 - a.x);
  return Math.abs(offCenter) < (Math.abs(dx) * height + Math.abs(dy) * width) / 2;
}
