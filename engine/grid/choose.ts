import { AXES, type Axis, nodeCount, type PerAxis, perAxis } from '../axes.ts';
import { InputError } from '../errors.ts';
import { type AxisEnd, type GridAxis, hasLayer, nodePosition } from './axis.ts';
import { type Domain, FACES, type Face, type Interval } from './geometry.ts';
import { type Grid, resolvingLevels, type SchemeName } from './grid.ts';
import { checkAnisotropic, type GridRequest, variantOf } from './request.ts';
import { anisotropyOn, finestSmoothedStep } from './shear.ts';

const DEFAULT_SAMPLING = { compact: 6, 'second-order': 20 };
const LEAST_SAMPLING = { compact: 3, 'second-order': 3 };
const POOR_SAMPLING = { compact: 5.5, 'second-order': 10 };
/** A domain of a few wavelengths is all near field, so it gets this many cells, up to a limit on the sampling. */
const LEAST_CELLS_ACROSS = 40;
const MOST_AUTOMATIC_SAMPLING = 24;
/** Cells between the domain and a layer, so that a point on a face is interpolated from undamped nodes. */
const CLEARANCE = 1;
/** Cells between a strong contrast and a layer, which would spoil what is fitted around it. */
const CONTRAST_CLEARANCE = 6;
const LEAST_LAYER_CELLS = 10;
const SLACK = 1e-9;

const length = ([from, to]: Interval): number => to - from;
const activeAxes = (domain: Domain): Axis[] => AXES.filter((axis) => domain[axis]);
const extents = (domain: Domain): number[] => activeAxes(domain).map((axis) => length(domain[axis] as Interval));

/** Extents of the axes that must end on a node at both faces. */
function closedExtents({ domain, boundaries }: GridRequest): number[] {
  return activeAxes(domain)
    .filter((axis) => !FACES[axis].some((face) => hasLayer(boundaries[face])))
    .map((axis) => length(domain[axis] as Interval));
}

function wantedStep(request: GridRequest, scheme: SchemeName): number {
  if (request.spacing) return request.spacing;
  const wavelength = request.summary.slowest / request.frequency;
  if (request.pointsPerWavelength) return wavelength / request.pointsPerWavelength;
  const forSmallDomain = Math.max(...extents(request.domain)) / LEAST_CELLS_ACROSS;
  const usual = Math.min(
    wavelength / DEFAULT_SAMPLING[scheme],
    Math.max(forSmallDomain, wavelength / MOST_AUTOMATIC_SAMPLING),
  );
  const finest = Math.min(finestSmoothedStep(request), wavelength / DEFAULT_SAMPLING[scheme]);
  return Math.max(finest, usual / (request.refinement?.sampling ?? 1));
}

/** The step, up to an eighth finer than the wanted one, that comes closest to dividing every closed extent. */
function fitStep(wanted: number, closed: number[]): number {
  if (closed.length === 0) return wanted;
  const misfit = (step: number): number =>
    Math.max(...closed.map((extent) => Math.abs(extent / step - Math.max(2, Math.round(extent / step)))));
  const shortest = Math.min(...closed);
  const fewest = Math.max(2, Math.ceil(shortest / wanted - SLACK));
  let best = shortest / fewest;
  for (let cells = fewest + 1; cells <= fewest * 1.125 && misfit(best) > 0.05; cells++) {
    if (misfit(shortest / cells) < misfit(best)) best = shortest / cells;
  }
  return best;
}

/** The next rung of a ladder that avoids round velocities, so that a small change of the model moves no layer. */
const steadyVelocity = (velocity: number): number => 1017 * 1.3 ** Math.ceil(Math.log(velocity / 1017) / Math.log(1.3));

/**
 * A layer must be thick for the fastest wave that meets it. A wave that runs a distance X along it comes back with about
 * exp(-c thickness^2 / (wavelength X)), which matters most at the top, where sources and receivers lie. A finer grid asks
 * for more accuracy, so its layers are thicker in metres too.
 */
function neededThickness(request: GridRequest, axis: Axis, face: Face, step: number): number {
  const [shortest, wavelength] = [request.summary.slowest, request.summary.fastestAt[face]].map(
    (velocity) => (request.spacing ? steadyVelocity(velocity) : velocity) / request.frequency,
  );
  if (request.boundaries[face] === 'sponge') return Math.max(12 * step, 3 * wavelength);
  const along = Math.max(...extents({ ...request.domain, [axis]: [0, 0] }));
  const grazing = (face === 'top' ? 0.38 : 0.2) * Math.sqrt(wavelength * along);
  const refinements = Math.min(2, Math.max(0, Math.log2(shortest / step / DEFAULT_SAMPLING.compact)));
  return Math.max(LEAST_LAYER_CELLS * step, shortest, (1 + refinements / 4) * Math.max(0.45 * wavelength, grazing));
}

function layOutAxis(request: GridRequest, axis: Axis, step: number, multiple: number, warnings: string[]): GridAxis {
  const [from, to] = request.domain[axis] as Interval;
  const [lowFace, highFace] = FACES[axis];
  const end = (face: Face, position: number, outward: number): Omit<AxisEnd, 'mirror'> => {
    const kind = request.boundaries[face];
    if (!hasLayer(kind)) return { kind, face: position, layerStart: position, layerThickness: 0 };
    const needed = neededThickness(request, axis, face, step);
    const given = typeof request.layerThickness === 'object' ? request.layerThickness[face] : request.layerThickness;
    if (given !== undefined && given < 0.7 * needed) {
      warnings.push(
        `The ${face} layer of ${given} m is too thin at ${request.frequency} Hz and will reflect; ${Math.ceil(needed)} m would do.`,
      );
    }
    const calm =
      request.scheme !== 'second-order' && (face === 'top' || face === 'bottom')
        ? (request.summary.calm?.[face] ?? Infinity)
        : Infinity;
    const clearance = Math.max(CLEARANCE, Math.ceil(CONTRAST_CLEARANCE - calm / step));
    return {
      kind,
      face: position,
      layerStart: position + outward * clearance * step,
      layerThickness:
        given ?? Math.max(LEAST_LAYER_CELLS * step, needed * (request.refinement?.thickness?.[face] ?? 1)),
    };
  };
  const [low, high] = [end(lowFace, from, -1), end(highFace, to, 1)];
  const cellsTo = (distance: number): number => Math.ceil(distance / step - SLACK);
  const roundUp = (cells: number): number => multiple * Math.ceil(cells / multiple);
  const reach = { low: low.layerStart - low.layerThickness, high: high.layerStart + high.layerThickness };

  let spacing = step;
  let cells: number;
  let first: number;
  if (hasLayer(high.kind)) {
    first = from - step * cellsTo(from - reach.low);
    cells = roundUp(cellsTo(reach.high - first));
  } else if (hasLayer(low.kind)) {
    cells = roundUp(cellsTo(to - reach.low));
    first = to - step * cells;
  } else {
    cells = Math.max(2, Math.round((to - from) / step));
    spacing = (to - from) / cells;
    first = from;
  }
  // The wall behind a PML holds no unknown.
  const [lowWall, highWall] = [low, high].map(({ kind }) => (kind === 'pml' ? 1 : 0));
  return {
    count: cells + 1 - lowWall - highWall,
    spacing,
    origin: first + lowWall * spacing,
    keepsSamples: request.scheme === 'second-order',
    low: { ...low, mirror: 0 - lowWall },
    high: { ...high, mirror: cells - lowWall },
  };
}

function flatAxis(step: number): GridAxis {
  const end: AxisEnd = { kind: 'rigid', face: 0, layerStart: 0, layerThickness: 0, mirror: 0 };
  return { count: 1, spacing: step, origin: 0, low: end, high: end };
}

function checkSampling(request: GridRequest, scheme: SchemeName, sampling: number): string[] {
  const found = `The grid has ${Number(sampling.toPrecision(3))} points per wavelength at ${request.frequency} Hz`;
  const wanted = DEFAULT_SAMPLING[scheme];
  const spacing = Number((request.summary.slowest / request.frequency / wanted).toPrecision(3));
  const remedy = `Use ${wanted} points per wavelength (a spacing of ${spacing} m), or leave the choice out.`;
  if (sampling < LEAST_SAMPLING[scheme] - SLACK) throw new InputError(`${found}, too few to carry the wave. ${remedy}`);
  return sampling < POOR_SAMPLING[scheme] - SLACK ? [`${found}, which is inaccurate. ${remedy}`] : [];
}

function windowOf(axes: PerAxis<GridAxis>): Pick<Grid, 'window' | 'windowStart'> {
  const index = (axis: Axis, position: number): number => (position - axes[axis].origin) / axes[axis].spacing;
  const windowStart = perAxis((axis) => Math.max(0, Math.ceil(index(axis, axes[axis].low.face) - 1e-6)));
  const shape = perAxis((axis) => Math.floor(index(axis, axes[axis].high.face) + 1e-6) - windowStart[axis] + 1);
  const origin = perAxis((axis) => {
    const position = nodePosition(axes[axis], windowStart[axis]);
    return Math.abs(position - axes[axis].low.face) < 1e-6 * axes[axis].spacing ? axes[axis].low.face : position;
  });
  return { windowStart, window: { shape, origin, spacing: perAxis((axis) => axes[axis].spacing) } };
}

/** The grid and the absorbing layers for one frequency. */
export function chooseGrid(request: GridRequest): Grid {
  const { domain, summary, frequency, scheme = 'compact' } = request;
  checkAnisotropic(request);
  const step = fitStep(wantedStep(request, scheme), closedExtents(request));
  const pointsPerWavelength = summary.slowest / frequency / step;
  const warnings = checkSampling(request, scheme, pointsPerWavelength);
  if (request.spacing && Math.abs(step / request.spacing - 1) > 1e-6) {
    warnings.push(
      `The spacing is ${Number(step.toPrecision(6))} m and not ${request.spacing} m, so that nodes lie on the faces that have no absorbing layer.`,
    );
  }
  if (summary.densityRatio > 5) {
    warnings.push(
      `Density varies by a factor of ${summary.densityRatio.toPrecision(2)}; sharp jumps above about 5 are not modelled accurately. Replace air by a free surface, or check the result on a finer grid.`,
    );
  }
  const multiple = 2 ** (Math.min(4, resolvingLevels(pointsPerWavelength)) - 1);
  const axes = perAxis((axis) => (domain[axis] ? layOutAxis(request, axis, step, multiple, warnings) : flatAxis(step)));
  const shape = perAxis((axis) => axes[axis].count);
  return {
    axes,
    step,
    terrain: request.terrain,
    scheme,
    variant: variantOf(request),
    domain,
    lattice: { shape, spacing: perAxis((axis) => axes[axis].spacing), origin: perAxis((axis) => axes[axis].origin) },
    ...windowOf(axes),
    unknowns: nodeCount(shape),
    pointsPerWavelength,
    contrast: summary.fastest / summary.slowest,
    medium: {
      varies: summary.varies,
      density: summary.densityRatio > 1,
      lossy: summary.lossy,
      layers: summary.layers ?? 1,
    },
    ...(summary.anisotropy && { anisotropy: anisotropyOn(request, summary.anisotropy, step, warnings) }),
    warnings,
  };
}
