import { z } from 'zod';
import { BOUNDARY_KINDS, type Boundaries } from '../../../engine/grid/geometry.ts';

const interval = z
  .tuple([z.number(), z.number()])
  .refine(([from, to]) => from < to, { error: 'must be [from, to] in metres, with from less than to' });

export const domainSchema = z
  .strictObject({ x: interval.optional(), y: interval.optional(), z: interval.optional() })
  .describe('The physical region in metres; the extent of vp unless given. A y range extrudes a 2D model.');

export type DomainSpec = z.input<typeof domainSchema>;

const kind = z.enum(BOUNDARY_KINDS).optional();

export const boundariesSchema = z
  .strictObject({ default: kind, top: kind, bottom: kind, xMin: kind, xMax: kind, yMin: kind, yMax: kind })
  .describe('What each face of the domain does to waves; pml unless given.');

type BoundariesSpec = z.input<typeof boundariesSchema>;

export function resolveBoundaries(spec: BoundariesSpec = {}): Boundaries {
  const fallback = spec.default ?? 'pml';
  return {
    top: spec.top ?? fallback,
    bottom: spec.bottom ?? fallback,
    xMin: spec.xMin ?? fallback,
    xMax: spec.xMax ?? fallback,
    yMin: spec.yMin ?? fallback,
    yMax: spec.yMax ?? fallback,
  };
}
