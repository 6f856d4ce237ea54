export type Axis = 'x' | 'y' | 'z';
export const AXES: readonly Axis[] = ['x', 'y', 'z'];

export type PerAxis<T> = Record<Axis, T>;

export function perAxis<T>(value: (axis: Axis) => T): PerAxis<T> {
  return { x: value('x'), y: value('y'), z: value('z') };
}

/** The count of nodes along each axis. */
export type Shape = PerAxis<number>;
/** A node's indices, or an offset between nodes. */
export type Node = PerAxis<number>;

export function nodeCount(shape: Shape): number {
  return shape.x * shape.y * shape.z;
}

export function eachNode({ x: nx, y: ny, z: nz }: Shape, visit: (x: number, y: number, z: number) => void): void {
  for (let z = 0; z < nz; z++) for (let y = 0; y < ny; y++) for (let x = 0; x < nx; x++) visit(x, y, z);
}
