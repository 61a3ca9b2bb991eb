import { boundsOf, type Point } from '../scene';

/** Moves the layouts of components into rows, the highest first, so that together they have about the given shape. */
export function pack(components: Point[][], aspect: number): void {
  const tight = components.map((points) => ({ points, ...boundsOf(points) }));
  // Small components must stay apart at the scale of the largest.
  const area = tight.reduce((sum, { width, height }) => sum + width * height, 0);
  const gap = Math.max(1.2, Math.sqrt(area) / Math.max(20, 3 * Math.sqrt(components.length)));
  const boxes = tight.map((box) => ({ ...box, width: box.width + gap, height: box.height + gap }));
  boxes.sort((a, b) => b.height - a.height || b.width - a.width);

  const arrange = (rowWidth: number): Point[] => {
    // Rows fill the room beside the first box before they go on below it.
    const [first] = boxes;
    let [x, y, rowHeight] = [first.width, 0, 0];
    return boxes.map((box) => {
      if (box === first) return { x: 0, y: 0 };
      if (x + box.width > rowWidth) {
        y = first.width + box.width > rowWidth ? Math.max(y + rowHeight, first.height) : y + rowHeight;
        [x, rowHeight] = [y < first.height ? first.width : 0, 0];
      }
      rowHeight = Math.max(rowHeight, box.height);
      return { x: (x += box.width) - box.width, y };
    });
  };
  const extentOf = (corners: Point[]): number =>
    corners.reduce(
      (most, { x, y }, i) => Math.max(most, (x + boxes[i].width) / aspect, y + boxes[i].height),
      0,
    );

  const ideal = Math.sqrt(aspect * boxes.reduce((sum, { width, height }) => sum + width * height, 0));
  const best = [1, 1.1, 1.2, 1.35, 1.5, 1.75, 2]
    .map((factor) => arrange(Math.max(boxes[0].width, factor * ideal)))
    .reduce((a, b) => (extentOf(b) < extentOf(a) ? b : a));
  boxes.forEach(({ points, x, y }, i) => {
    for (const point of points) [point.x, point.y] = [point.x - x + best[i].x, point.y - y + best[i].y];
  });
}
