import { RADIUS, type Point } from './layout';

export interface EdgeShape {
  /** SVG path data. */
  path: string;
  /** A point of the line, from 0 at the source to 1 at the destination. */
  at(fraction: number): Point;
}

const ARROW_GAP = 3;
const BEND = 34;

const between = (a: Point, b: Point, t: number): Point => ({
  x: a.x + (b.x - a.x) * t,
  y: a.y + (b.y - a.y) * t,
});
const distance = (a: Point, b: Point) => Math.hypot(b.x - a.x, b.y - a.y) || 1;
const towards = (a: Point, b: Point, length: number) => between(a, b, length / distance(a, b));

/** From rim to rim. An edge whose reverse is drawn too bends to its own side. */
export function edgeShape(src: Point, dst: Point, hasReverse: boolean): EdgeShape {
  if (src === dst) return loopShape(src);
  const middle = between(src, dst, 0.5);
  const bend = hasReverse ? BEND / distance(src, dst) : 0;
  const control = { x: middle.x + (dst.y - src.y) * bend, y: middle.y - (dst.x - src.x) * bend };
  const start = towards(src, control, RADIUS);
  const end = towards(dst, control, RADIUS + ARROW_GAP);
  return {
    path: `M${start.x} ${start.y}Q${control.x} ${control.y} ${end.x} ${end.y}`,
    at: (t) => between(between(start, control, t), between(control, end, t), t),
  };
}

/** To the right, as the id is above a vertex and the value below. */
function loopShape({ x, y }: Point): EdgeShape {
  const rim = RADIUS * 0.75;
  return {
    path: `M${x + rim} ${y - rim}C${x + 66} ${y - 36} ${x + 66} ${y + 36} ${x + rim + ARROW_GAP} ${y + rim}`,
    at: (t) => ({ x: x + 54 - Math.abs(t - 0.5) * 20, y: y + (t - 0.5) * 80 }),
  };
}
