import { useMemo } from 'react';
import type { Domain } from '../../../engine/grid/geometry.ts';
import type { Quantity } from '../../../models/common/quantities.ts';
import type { FieldFile } from '../../server/reader/field-methods.ts';
import type { Earth } from '../../server/reader/open-models.ts';
import type { Box, Samples } from '../../server/sampling/samples.ts';
import { boxOf } from '../common/geometry.ts';
import { finiteRange } from '../render/paint.ts';
import { type Display, type Layer, modelScale } from '../render/scales.ts';
import { type Answer, call, useLatest } from './connection.ts';
import { useView } from './view.ts';

const OVERVIEW_NODES = 400_000;
/** The most nodes read for one picture. A larger plane is thinned until the user zooms in. */
export const PLANE_NODES = 500_000;

const READINGS_KEPT = 12;
const readings = new Map<string, Promise<Samples>>();

/** A section and the 3D scene ask for the same planes, and ask again when resized, so recent readings are shared. */
function layerOf(key: string, read: Layer['sample']): Layer {
  function sample(box: Box, budget: number): Promise<Samples> {
    if (budget === 1 || budget > PLANE_NODES) return read(box, budget);
    const name = JSON.stringify([key, box, budget]);
    const reading = readings.get(name) ?? read(box, budget);
    reading.catch(() => readings.delete(name));
    readings.delete(name);
    readings.set(name, reading);
    for (const old of [...readings.keys()].slice(0, -READINGS_KEPT)) readings.delete(old);
    return reading;
  }
  return { key, sample };
}

function modelLayer({ model, domain }: Earth, quantity: Quantity, stamp?: unknown): Layer {
  return layerOf(JSON.stringify([model, domain, quantity, stamp]), (box, budget) =>
    call('model.sample', { earth: { model, domain }, quantity, box, budget }),
  );
}

/** `stamp` must change when a file is written again. */
export function fieldLayer(field: FieldFile, minus?: FieldFile, stamp?: unknown): Layer {
  return layerOf(JSON.stringify([field, minus, stamp]), (box, budget) =>
    call('field.sample', { field, minus, box, budget }),
  );
}

/** A layer with a coarse reading of all of it, from which its range of colours is chosen. The two arrive together. */
export function useOverview(layer?: Layer, domain?: Domain): Answer<{ layer: Layer; overview: Samples }> {
  return useLatest(layer && domain && JSON.stringify([layer.key, domain]), async () => ({
    layer: layer as Layer,
    overview: await (layer as Layer).sample(boxOf(domain as Domain), OVERVIEW_NODES),
  }));
}

/** One property of a model, ready to be displayed. `stamp` changes when its files do. */
export function useModelPart(
  earth: Earth,
  domain: Domain | undefined,
  quantity: Quantity,
  stamp?: unknown,
): Answer<Display['model']> {
  const { data: read, error, busy } = useOverview(modelLayer(earth, quantity, stamp), domain);
  const map = useView((view) => view.maps[quantity]);
  const data = useMemo(
    () => read && { ...read, scale: modelScale(quantity, finiteRange(read.overview.values), map) },
    [read, quantity, map],
  );
  return { data, error, busy };
}
