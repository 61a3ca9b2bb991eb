// A picture that is laid out and styled, in pixels. The command paints it once, and the page again after each zoom.

export interface Point {
  x: number;
  y: number;
}

export interface Box extends Point {
  width: number;
  height: number;
}

export interface Dot extends Point {
  radius: number;
  color: string;
  label: string;
  /** What hovering shows, and what a search looks through. */
  id: string;
  name?: string;
  facts: string[];
  /** Its label is bold, and is shown even where it covers other dots. */
  isKey?: boolean;
}

export interface Stroke {
  color: string;
  width: number;
  opacity: number;
}

export interface Line {
  from: number;
  to: number;
  /** A position in the scene's strokes. */
  stroke: number;
  hasArrow?: boolean;
}

export interface Scene {
  plot: Box;
  /** The most important first: those get their labels first, and lie on top. */
  dots: Dot[];
  lines: Line[];
  /** From the bottom up. */
  strokes: Stroke[];
  mostLabels: number;
}

export function boundsOf(points: Point[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points)
    [left, top, right, bottom] = [
      Math.min(left, x),
      Math.min(top, y),
      Math.max(right, x),
      Math.max(bottom, y),
    ];
  if (points.length === 0) return { x: 0, y: 0, width: 0, height: 0 };
  return { x: left, y: top, width: right - left, height: bottom - top };
}
