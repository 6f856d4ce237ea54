import { createHash } from 'node:crypto';
import { AXES } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { Domain } from '../../../engine/grid/geometry.ts';
import { type ModelSummary, summariseModel } from '../../../engine/grid/model-summary.ts';
import { type EarthModel, mapProperties } from '../../../engine/grid/property.ts';
import type { Terrain } from '../../../engine/grid/terrain.ts';

/** The same model, whose reads stop once the signal is raised. */
export function interruptible(model: EarthModel, signal?: AbortSignal): EarthModel {
  if (!signal) return model;
  return mapProperties(model, (property) => ({
    ...property,
    async read(box): Promise<FloatArray> {
      // Reads may never leave the microtask queue, and a signal is only raised from the event loop.
      await new Promise(setImmediate);
      signal.throwIfAborted();
      return property.read(box);
    },
  }));
}

/** The summary reads every value that a solve will use, so a digest of them comes at no further reading. */
export async function summariseAndDigest(
  model: EarthModel,
  domain: Domain,
  terrain?: Terrain,
): Promise<{ summary: ModelSummary; modelDigest: string }> {
  const hash = createHash('sha256');
  if (terrain) hash.update(terrain.x).update(terrain.y).update(terrain.depths);
  const digesting = mapProperties(model, (property, name) => {
    for (const axis of AXES) hash.update(`${name} ${axis}`).update(property.interfaces[axis]);
    return {
      interfaces: property.interfaces,
      slabAxis: property.slabAxis,
      async read(box): Promise<FloatArray> {
        const values = await property.read(box);
        hash.update(values);
        return values;
      },
    };
  });
  const summary = await summariseModel(digesting, domain);
  return { summary, modelDigest: hash.digest('hex') };
}
