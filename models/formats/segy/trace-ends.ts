import { InputError } from '../../../engine/errors.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { metresIn } from '../../common/units.ts';
import { evenPicks } from '../../volume/thumbnail.ts';
import { scaled, type TraceHeader } from './trace-header.ts';
import type { Traces } from './traces.ts';

export const POINT_VERTICALS = ['depth', 'height', 'waterDepth'] as const;

export interface EndOptions {
  /** Of the positions, in place of what the file says. */
  units?: string;
  /** What the vertical positions in a file of points are. `waterDepth` puts receivers on the sea floor. */
  vertical?: (typeof POINT_VERTICALS)[number];
}

/** Where the two ends of a file's traces lie, in metres with z down. */
export interface TraceEnds {
  of(header: TraceHeader): { source: Point; receiver: Point };
  /** Which bytes give each end its z. */
  depths: Record<'sources' | 'receivers', string>;
  /** Nothing but the water depth gave the receivers a depth. */
  isFloorGuessed: boolean;
}

export function traceEnds(name: string, traces: Traces, { units, vertical }: EndOptions): TraceEnds {
  const given = metresIn(units ?? '');
  const headers = evenPicks(traces.count, 200).map((index) => traces.header(index));
  const isFloorGuessed =
    !vertical &&
    headers.every(({ receiverElevation }) => receiverElevation === 0) &&
    headers.some(({ receiverWaterDepth }) => receiverWaterDepth > 0);
  const isOnFloor = isFloorGuessed || vertical === 'waterDepth';
  const sign = vertical === 'depth' ? 1 : -1;
  return {
    of(header): ReturnType<TraceEnds['of']> {
      if (header.coordinateUnits >= 2 && header.coordinateUnits <= 4)
        throw new InputError(`${name} gives positions as longitude and latitude. Project them to metres first.`);
      const across = (value: number): number =>
        (given ?? traces.metres.across) * scaled(value, header.coordinateScalar);
      const down = (value: number): number => (given ?? traces.metres.down) * scaled(value, header.elevationScalar) + 0;
      const source =
        sign > 0 ? header.sourceDepth || header.sourceElevation : header.sourceDepth - header.sourceElevation;
      const receiver = isOnFloor ? header.receiverWaterDepth : sign * header.receiverElevation;
      return {
        source: { x: across(header.sourceX), y: across(header.sourceY), z: down(source) },
        receiver: { x: across(header.receiverX), y: across(header.receiverY), z: down(receiver) },
      };
    },
    depths: {
      sources: sign > 0 ? 'depth (49), or else the depth in byte 45' : 'depth (49) less surface elevation (45)',
      receivers: isOnFloor
        ? 'the water depth at the group (65)'
        : sign > 0
          ? 'the depth in byte 41'
          : 'minus the elevation (41)',
    },
    isFloorGuessed,
  };
}

const ON_THE_FLOOR =
  'have no elevation, so they are put on the sea floor, at the water depth of the group (byte 65). "vertical": "waterDepth" confirms it, and "height" leaves them at the surface.';

export const floorWarning = (name: string): string => `The receivers of ${name} ${ON_THE_FLOOR}`;
export const isFloorWarning = (warning: string): boolean => warning.endsWith(ON_THE_FLOOR);
