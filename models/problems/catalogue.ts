/** The model problems of Chen (2025), Erlangga (2005) and Riyanti et al. (2007). On a unit domain the velocity is 1. */
import { AXES, perAxis } from '../../engine/axes.ts';
import type { Lattice, Point } from '../../engine/grid/geometry.ts';
import { uniformProperty } from '../common/properties.ts';
import { type Contrast, type Layering, thirds, tiltedPlanes, USUAL_CONTRAST } from '../generated/layered-cubes.ts';
import { type Dimension, type ModelProblem, nodalProperty, unitLattice } from './problem.ts';

const { PI, sin, cos } = Math;

/** exp(ikr) / (4 pi r). */
export function greensFunction(k: number, source: Point): NonNullable<ModelProblem['exact']> {
  return ({ x, y, z }) => {
    const r = Math.sqrt((x - source.x) ** 2 + (y - source.y) ** 2 + (z - source.z) ** 2);
    return r < 1e-9 ? undefined : { re: cos(k * r) / (4 * PI * r), im: sin(k * r) / (4 * PI * r) };
  };
}

/** A point source on the middle node, and radiating faces. */
export function constantWavenumber(dimension: Dimension, k: number, cells: number): ModelProblem {
  const lattice = unitLattice(dimension, cells);
  const source = perAxis((axis) => Math.floor(lattice.shape[axis] / 2) / cells);
  const exact = dimension === 3 ? greensFunction(k, source) : undefined;
  return { lattice, vp: uniformProperty(1), frequency: k / (2 * PI), boundary: 'sommerfeld', source, exact };
}

/** The solution is 1 plus a product of sines, with 1, 2 and 4 half waves along the axes. */
export function closedOff(dimension: Dimension, k: number, cells: number): ModelProblem {
  const mode = ({ x, y, z }: Point): number =>
    dimension === 3 ? sin(PI * x) * sin(2 * PI * y) * sin(4 * PI * z) : sin(PI * x) * sin(2 * PI * z);
  const eigenvalue = (dimension === 3 ? 21 : 5) * PI * PI;
  return {
    ...constantWavenumber(dimension, k, cells),
    boundary: 'free',
    dirichlet: 1,
    source: (at) => (eigenvalue - k * k) * mode(at) - k * k,
    exact: (at) => ({ re: mode(at) + 1, im: 0 }),
  };
}

/** 600 m wide and 1000 m deep, with `cells` across, a multiple of 6. Nodes on an interface belong to the middle layer. */
export function wedge(frequency: number, cells: number): ModelProblem {
  const lattice: Lattice = {
    shape: { x: cells + 1, y: 1, z: (5 * cells) / 3 + 1 },
    spacing: perAxis(() => 600 / cells),
    origin: perAxis(() => 0),
  };
  const vp = nodalProperty(lattice, (i, _, k) => (6 * k < 4 * cells + i ? 2000 : 3 * k > 4 * cells - i ? 3000 : 1500));
  return { lattice, vp, frequency, boundary: 'sommerfeld', source: { x: 300, y: 0, z: 0 } };
}

/** With a source in the middle of the top face. */
function layeredCube(layering: Layering): (k: number, cells: number, contrast?: Contrast) => ModelProblem {
  return (k, cells, contrast = USUAL_CONTRAST) => {
    const { lattice, frequency, source } = constantWavenumber(3, k, cells);
    const vp = nodalProperty(lattice, (i, j, l) => 1 / layering(i, j, l, cells, contrast));
    return { lattice, vp, frequency, boundary: 'sommerfeld', source: { ...(source as Point), z: 0 } };
  };
}

export const threeLayers = layeredCube(thirds);
export const wedgeVolume = layeredCube(tiltedPlanes);

/** Riyanti's sponge on the outer cells of a lattice: k^2 is multiplied by 1 + 0.25 i (depth / thickness)^2. */
export function spongeOf(lattice: Lattice, thickness: number): NonNullable<ModelProblem['q']> {
  return nodalProperty(lattice, (...node) => {
    const depths = AXES.map((axis, n) => Math.max(thickness - node[n], node[n] + thickness + 1 - lattice.shape[axis]));
    return 4 * (thickness / Math.max(0, ...depths)) ** 2;
  });
}

interface CatalogueEntry {
  create(value: number, cells: number): ModelProblem;
  /** What the value is; a wavenumber unless given. */
  takes?: 'frequency' | 'wavenumber';
  usual: [value: number, cells: number];
}

export const MODEL_PROBLEMS: Record<string, CatalogueEntry> = {
  'closed-off-2d': { create: (k, cells) => closedOff(2, k, cells), usual: [40, 64] },
  'closed-off-3d': { create: (k, cells) => closedOff(3, k, cells), usual: [20, 32] },
  'constant-2d': { create: (k, cells) => constantWavenumber(2, k, cells), usual: [80, 128] },
  'constant-3d': { create: (k, cells) => constantWavenumber(3, k, cells), usual: [40, 64] },
  'wedge-2d': {
    create: (frequency, cells) => wedge(frequency, 6 * Math.ceil(cells / 6)),
    takes: 'frequency',
    usual: [20, 144],
  },
  'wedge-3d': { create: wedgeVolume, usual: [20, 48] },
  'three-layers': { create: threeLayers, usual: [20, 48] },
};
