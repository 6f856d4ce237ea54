import { AXES, type Axis } from '../../../engine/axes.ts';
import { MODEL_FRAME, toMap } from '../../common/map-placement.ts';
import { brief } from '../../common/notes.ts';
import { AXES_CONVENTION, describe, SIGN_CONVENTION } from '../../export/description.ts';
import { type Part, partOf, slabs, type Volume } from '../../export/volume.ts';
import { descriptionCards } from './text-header.ts';
import { coordinateScale, LARGEST_INTERVAL, type Trace, writeSegy } from './write.ts';

/** The interval has two bytes. A step too long for them in millimetres is given in whole metres, as is the custom. */
const inMillimetres = (step: number): boolean => Math.round(1000 * step) <= LARGEST_INTERVAL;

/** Of depth steps that the interval cannot hold. */
export function roundingWarning(steps: number[]): string[] {
  const step = steps.find((each) => !inMillimetres(each) && Math.abs(each - Math.round(each)) > 1e-3);
  if (step === undefined) return [];
  return [
    `SEG-Y's interval gives the depth step of ${brief(step)} m as ${Math.round(step)} m. Take the exact one from the text header, as Helmwave does.`,
  ];
}

function cards(volume: Volume, part: Part): string[] {
  const said = describe(volume, part);
  const { spacing, origin, source, frequency, damping } = said;
  const axes = AXES.filter((axis) => axis !== 'y' || volume.dimensions === 3);
  const each = (values: Record<Axis, number>): string =>
    axes.map((axis) => `${axis} ${Number(values[axis].toPrecision(9))}`).join(', ');
  const lines = [
    `Helmwave: ${said.quantity}${said.part ? `, ${said.part}` : ''}, unit ${said.units}`,
    said.converged === false && 'WARNING: THE SOLVE MISSED ITS TOLERANCE',
    frequency !== undefined && `Frequency ${brief(frequency)} Hz${damping ? `, damping ${brief(damping)} 1/s` : ''}`,
    volume.complex && `Time factor ${SIGN_CONVENTION}`,
    source && `Source at ${each(source)} m`,
    AXES_CONVENTION,
    `Samples are in DEPTH; the interval is in ${inMillimetres(spacing.z) ? 'millimetres' : 'whole metres'}, the delay in metres`,
    `Spacing ${each(spacing)} m`,
    `First sample at ${each(origin)} m`,
    'Inline (y) at byte 189, crossline (x) at 193, CDP X at 181, CDP Y at 185',
  ];
  return [...lines.filter((line) => typeof line === 'string'), ...descriptionCards(JSON.stringify(said))];
}

async function* traces(volume: Volume, part: Part): AsyncGenerator<Trace> {
  const { shape, spacing, origin } = volume.lattice;
  const { map, source } = volume.metadata;
  const frame = map && !map.geographic ? map : MODEL_FRAME;
  const place = (i: number, j: number): readonly number[] =>
    toMap(frame, origin.x + i * spacing.x, origin.y + j * spacing.y);
  const corners = [0, shape.x].flatMap((i) => [0, shape.y].flatMap((j) => place(i, j)));
  const { scalar, factor } = coordinateScale(Math.max(...corners.map(Math.abs)));
  const [sourceX, sourceY] = source ? toMap(frame, source.x, source.y ?? 0).map((value) => value * factor) : [0, 0];
  const common = {
    coordinateScalar: scalar,
    coordinateUnits: 1,
    elevationScalar: -100,
    sourceDepth: 100 * (source?.z ?? 0),
    sourceX,
    sourceY,
    delay: Math.abs(origin.z) < 2 ** 15 ? origin.z : 0,
  };
  const values = new Float32Array(shape.z);
  for await (const slab of slabs(volume)) {
    const picked = partOf(slab.values, part);
    for (let node = 0; node < slab.rows * shape.x; node++) {
      const [i, j] = [node % shape.x, slab.firstY + Math.floor(node / shape.x)];
      for (let z = 0; z < shape.z; z++) values[z] = picked[z * slab.rows * shape.x + node];
      const [cdpX, cdpY] = place(i, j).map((value) => value * factor);
      const numbers = { inline: j + 1, crossline: i + 1, sequenceInLine: i + 1, ensemble: j * shape.x + i + 1 };
      yield { header: { ...common, ...numbers, cdpX, cdpY }, values };
    }
  }
}

/** One file for each part, since SEG-Y has no complex samples. */
export async function exportSegy(paths: string[], volume: Volume, parts: readonly Part[]): Promise<void> {
  const { shape, spacing } = volume.lattice;
  const interval = Math.round(inMillimetres(spacing.z) ? 1000 * spacing.z : spacing.z);
  for (const [index, part] of parts.entries()) {
    await writeSegy(paths[index], {
      text: cards(volume, part),
      samples: shape.z,
      interval,
      sorting: 4,
      traces: traces(volume, part),
    });
  }
}
