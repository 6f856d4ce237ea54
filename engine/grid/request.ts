import { InputError } from '../errors.ts';
import { type Boundaries, type Domain, FACES, type Face } from './geometry.ts';
import type { SchemeName, SchemeVariant } from './grid.ts';
import type { ModelSummary } from './model-summary.ts';
import type { Terrain } from './terrain.ts';

/** Factors on the usual sampling and on the usual thickness of layers. They do not act on what a request fixes. */
export interface Refinement {
  sampling?: number;
  thickness?: Partial<Record<Face, number>>;
}

export interface GridRequest extends SchemeVariant {
  refinement?: Refinement;
  domain: Domain;
  boundaries: Boundaries;
  /** Cropped to the domain, whose top must be free. */
  terrain?: Terrain;
  frequency: number;
  summary: ModelSummary;
  scheme?: SchemeName;
  pointsPerWavelength?: number;
  spacing?: number;
  /** In metres, for every absorbing layer or by face. */
  layerThickness?: number | Partial<Record<Face, number>>;
  /** In anelliptic rock. It is suppressed unless it is kept. */
  shearWave?: 'suppress' | 'keep';
}

/** Refuses what is not defined for anisotropic rock. */
export function checkAnisotropic({ summary, scheme, boundaries, domain }: GridRequest): void {
  if (!summary.anisotropy) return;
  if (scheme === 'second-order') {
    throw new InputError(
      'The second-order scheme is isotropic. Leave out grid.scheme, or model.epsilon and model.delta.',
    );
  }
  const side = [...FACES.x, ...(domain.y ? FACES.y : [])].find((face) => boundaries[face] === 'sommerfeld');
  if (side) {
    throw new InputError(
      `The ${side} face is "sommerfeld", which in anisotropic rock holds at the top and the bottom only. Make it "pml" or "sponge".`,
    );
  }
}

/** The keys of a request that change the second-order scheme, checked against the rest of it. */
export function variantOf(request: GridRequest): SchemeVariant | undefined {
  const { stencil, radiation, dirichlet, quadraticPml, domain, summary } = request;
  if (request.terrain && request.scheme === 'second-order')
    throw new InputError('The second-order scheme has a flat surface only. Leave out grid.scheme, or model.surface.');
  const given = Object.entries({ stencil, radiation, dirichlet }).find(([, value]) => value !== undefined);
  if (!given) return undefined;
  const kinds = Object.entries(request.boundaries)
    .filter(([face]) => domain.y || !face.startsWith('y'))
    .map(([, kind]) => kind);
  const isWide = stencil !== undefined && stencil !== 'standard';
  const faults: [unknown, string][] = [
    [
      request.scheme !== 'second-order',
      `grid.${given[0]} belongs to the second-order scheme. Set grid.scheme to "second-order", or leave it out.`,
    ],
    [isWide && domain.y, `The ${stencil} stencil is defined in 2D only. Leave out grid.stencil, or domain.y.`],
    [
      radiation === 'second-order' && !kinds.some((kind) => kind === 'sommerfeld' || kind === 'sponge'),
      'grid.radiation acts on Sommerfeld faces and behind a sponge, and there is neither. Change the boundaries, or leave it out.',
    ],
    [
      dirichlet && !kinds.includes('free'),
      'grid.dirichlet is the pressure on free faces, and there is none. Make a face "free", or leave it out.',
    ],
    [
      (dirichlet || isWide || radiation === 'second-order') && summary.densityRatio > 1,
      `grid.${given[0]} is defined for a constant density. Leave out one of the two.`,
    ],
    [
      dirichlet && (isWide || radiation === 'second-order'),
      'grid.dirichlet needs the standard stencil and the first-order radiation condition. Leave out grid.stencil and grid.radiation.',
    ],
  ];
  const fault = faults.find(([holds]) => holds);
  if (fault) throw new InputError(fault[1]);
  return { stencil, radiation, dirichlet, quadraticPml };
}
