import { abs, add, type Complex, scale, sub } from '../complex.ts';

const OUTLINE_POINTS = 160;

function convexHull(points: Complex[]): Complex[] {
  const sorted = points.toSorted((a, b) => a.re - b.re || a.im - b.im);
  const turnsLeft = (a: Complex, b: Complex, c: Complex): boolean =>
    (b.re - a.re) * (c.im - a.im) > (b.im - a.im) * (c.re - a.re);
  return [sorted, sorted.toReversed()].flatMap((side) => {
    const chain: Complex[] = [];
    for (const point of side) {
      while (chain.length > 1 && !turnsLeft(chain[chain.length - 2], chain[chain.length - 1], point)) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  });
}

/** Points along each edge, closer near its corners, where a polynomial would otherwise escape. */
function alongOutline(corners: Complex[]): Complex[] {
  const edges = corners.map((corner, i) => sub(corners[(i + 1) % corners.length], corner));
  const perimeter = edges.reduce((sum, edge) => sum + abs(edge), 0);
  return edges.flatMap((edge, i) => {
    const count = Math.ceil((OUTLINE_POINTS * abs(edge)) / perimeter);
    return Array.from({ length: count }, (_, n) =>
      add(corners[i], scale(edge, (1 - Math.cos((Math.PI * n) / count)) / 2)),
    );
  });
}

/** Points around the convex hull of the given ones. A polynomial that is small on them is small inside. */
export const outlineOf = (points: Complex[]): Complex[] => alongOutline(convexHull(points));
