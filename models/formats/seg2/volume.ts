import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { IndexBox } from '../../../engine/grid/property.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import { seg2Traces } from './traces.ts';

/** A shot as a section of its stored samples, so that it can be inspected. */
export function readSeg2({ file, notes }: ReadContext): StoredVolume {
  const traces = seg2Traces(file);
  notes.problems.push(
    `${file.name} is a SEG-2 shot in time, and not a model. Give it to spectra, or as observed data.`,
  );
  const read = async ({ start, shape }: IndexBox): Promise<Float64Array> => {
    const values = new Float64Array(shape.x * shape.z);
    for (let x = 0; x < shape.x; x++) {
      const trace = traces[start.x + x].read();
      for (let z = 0; z < shape.z; z++) values[z * shape.x + x] = trace[start.z + z] ?? Number.NaN;
    }
    return values;
  };
  function* samples(): Generator<FloatArray> {
    for (const trace of traces) yield trace.read();
  }
  const shape = { x: traces.length, y: 1, z: traces.reduce((most, trace) => Math.max(most, trace.samples), 1) };
  const details = { firstTrace: Object.fromEntries(traces[0].keywords) };
  return { format: 'seg2', shape, axes: ['z', 'x', 'y'], spacing: {}, origin: {}, read, samples, details };
}
