import { useMemo } from 'react';
import type { Domain } from '../../../engine/grid/geometry.ts';
import { phaseAt } from '../../../engine/signal/transform.ts';
import type { Quantity } from '../../../models/common/quantities.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import type { Params } from '../../server/protocol.ts';
import type { FieldFile } from '../../server/reader/field-methods.ts';
import type { Reel } from '../../server/reader/film-methods.ts';
import type { Earth } from '../../server/reader/open-models.ts';
import type { Box, Samples } from '../../server/sampling/samples.ts';
import { boxOf } from '../common/geometry.ts';
import { finiteRange } from '../render/paint.ts';
import { type Display, type Layer, modelScale } from '../render/scales.ts';
import { type Answer, call, useLatest, useRequest } from './connection.ts';
import { useView } from './view.ts';

const OVERVIEW_NODES = 400_000;
/** The most nodes read for one picture. A larger plane is thinned until the user zooms in. */
export const PLANE_NODES = 500_000;

/** A section and the 3D scene ask for the same planes, and ask again when resized, so recent readings are shared. */
function recentReadings<T>(kept: number): (name: string, read: () => Promise<T>) => Promise<T> {
  const readings = new Map<string, Promise<T>>();
  return (name, read) => {
    const reading = readings.get(name) ?? read();
    reading.catch(() => readings.delete(name));
    readings.delete(name);
    readings.set(name, reading);
    for (const old of [...readings.keys()].slice(0, -kept)) readings.delete(old);
    return reading;
  };
}

const recentSamples = recentReadings<Samples>(12);
const recentReels = recentReadings<Reel>(8);

function layerOf(key: string, read: Layer['sample']): Layer {
  const sample = (box: Box, budget: number): Promise<Samples> =>
    budget === 1 || budget > PLANE_NODES
      ? read(box, budget)
      : recentSamples(JSON.stringify([key, box, budget]), () => read(box, budget));
  return { key, sample };
}

type Shot = Pick<Params<'film.reel'>, 'folder' | 'source' | 'wavelet'> & { stamp: number };

export function reelOf(shot: Shot, box: Box, budget: number): Promise<Reel> {
  const read = (): Promise<Reel> => call('film.reel', { ...shot, box, budget });
  return budget === 1 ? read() : recentReels(JSON.stringify([shot, box, budget]), read);
}

/** The pressure at a time, as complex values with no imaginary part. */
export function snapshotOf({ spectra }: Reel, { frequencies, damping }: RunRecord, time: number): Float32Array {
  const values = new Float32Array(spectra[0].length);
  for (const [k, spectrum] of spectra.entries()) {
    const { re, im } = phaseAt(-time, frequencies[k], damping);
    for (let i = 0; i < values.length; i += 2) values[i] += re * spectrum[i] - im * spectrum[i + 1];
  }
  return values;
}

/** Any time is summed here from one reading of the frequencies, so a film asks nothing more of the server as it plays. */
export function snapshotLayer(shot: Shot, record: RunRecord, time: number): Layer {
  async function sample(box: Box, budget: number): Promise<Samples> {
    const reel = await reelOf(shot, box, budget);
    return { lattice: reel.lattice, thinned: reel.thinned, values: snapshotOf(reel, record, time) };
  }
  return { key: JSON.stringify([shot, time]), sample };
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

/** Undefined under a flat top, and until it has been read. */
export const useJobTerrain = ({ model, domain }: Earth): Display['terrain'] =>
  useRequest('model.describe', model.surface && { model, domain }).data?.terrain;
