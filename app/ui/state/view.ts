import { create } from 'zustand';
import type { Axis, PerAxis } from '../../../engine/axes.ts';
import type { Domain, Point } from '../../../engine/grid/geometry.ts';
import type { Quantity } from '../../../models/common/quantities.ts';
import type { Role, Component as Sensor } from '../../../models/stations/station.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import type { WaveletSpec } from '../../jobs/schema/wavelet.ts';
import type { Box } from '../../server/sampling/samples.ts';
import { lengthOf } from '../common/geometry.ts';
import type { ColourMap } from '../render/colour-maps.ts';
import { type AxisUnits, type Labelling, labellingOf } from '../render/coordinates.ts';
import type { GatherLook } from '../render/gather.ts';
import type { Component } from '../render/paint.ts';
import type { Display } from '../render/scales.ts';

export interface OpenRun {
  folder: string;
  record: RunRecord;
  /** Tells one reading of a folder from the next. */
  stamp: number;
}

export type Tool = 'move' | 'sources' | 'receivers' | 'line' | 'profile';
export type ResultTab = 'wavefield' | 'film' | 'receivers' | 'map' | 'panels' | 'spectra' | 'gathers';

export interface Segment {
  from: Point;
  to: Point;
}

/** How things are looked at. None of this is part of the job. */
interface View {
  run?: OpenRun;
  /** The run whose values are subtracted. */
  minus?: OpenRun;
  frequencyIndex: number;
  source: number;
  receiver: number;
  tab: ResultTab;
  component: Component;
  /** The user's choice of colours, by component or model quantity. */
  maps: Partial<Record<Component | Quantity, ColourMap>>;
  clipPercentile: number;
  /** An amplitude that takes the percentile's place, so that fields can be compared. */
  fixedClip?: number;
  contours: number;
  /** Takes the place of the job's in gathers. */
  wavelet?: WaveletSpec;
  gather: GatherLook;
  filmPercentile: number;
  /** Shot records or a run folder, to set beside the modelled data. */
  observed?: string;
  /** Which of a spread's components is shown; its first by default. */
  sensor?: Sensor;
  mapped: 'amplitude' | 'phase' | 'residual' | 'phaseResidual';
  /** The modelled values are scaled to the observed ones before a residual is taken. */
  fitSource: boolean;
  quantity: Quantity;
  /** Where the three slices cross; by default at the first source. */
  slices: Partial<Point>;
  slicesShown: PerAxis<boolean>;
  zoom?: Box;
  axisUnits: AxisUnits;
  /** Of depth. By default none, unless that would leave a sliver. */
  exaggeration?: number;
  /** A new object turns the camera to that side again. */
  standpoint: { along?: Axis };
  volume: boolean;
  volumeOpacity: number;
  isosurface?: boolean;
  isovalue?: number;
  markersShown: boolean;
  terrainShown: boolean;
  tool: Tool;
  selected?: { role: Role; entry: number };
  profile?: Segment;
  /** The view that fills the stage. */
  solo?: string;
}

/** What belongs to one model, and makes no sense for the next. */
const PER_MODEL = {
  run: undefined,
  minus: undefined,
  frequencyIndex: 0,
  source: 0,
  receiver: 0,
  tab: 'wavefield',
  fixedClip: undefined,
  wavelet: undefined,
  quantity: 'vp',
  slices: {},
  zoom: undefined,
  exaggeration: undefined,
  standpoint: {},
  observed: undefined,
  sensor: undefined,
  isosurface: undefined,
  isovalue: undefined,
  tool: 'move',
  selected: undefined,
  profile: undefined,
  solo: undefined,
} as const;

export const useView = create<View>(() => ({
  ...PER_MODEL,
  component: 'real',
  maps: {},
  clipPercentile: 97,
  contours: 0.55,
  axisUnits: 'm',
  gather: { style: 'density', gain: 'balance', power: 1, window: 0.5, percentile: 99 },
  filmPercentile: 99,
  mapped: 'amplitude',
  fitSource: false,
  slicesShown: { x: true, y: true, z: true },
  volume: false,
  volumeOpacity: 0.55,
  markersShown: true,
  terrainShown: true,
}));

export const setView = useView.setState;

export function resetView(): void {
  setView(PER_MODEL);
  usePhase.setState({ phase: 0, playing: false });
  useFilm.setState({ share: FIRST_SHARE, playing: false });
}

/** The widths, in depths, of the sections that fill enough of a view when drawn to scale, and those aimed at otherwise. */
const SHAPES = { narrowest: 0.3, widest: 8, narrow: 0.7, wide: 3 };

export function suitableExaggeration({ x, y = x, z }: Domain): number {
  const shape = Math.max(lengthOf(x), lengthOf(y)) / lengthOf(z);
  if (shape >= SHAPES.narrowest && shape <= SHAPES.widest) return 1;
  return Number((shape / (shape > 1 ? SHAPES.wide : SHAPES.narrow)).toPrecision(1));
}

/** How a model's axes are labelled and stretched. */
export function useAxes({ domain, placement }: Display): { labelling: Labelling; exaggeration: number } {
  const units = useView((view) => view.axisUnits);
  const exaggeration = useView((view) => view.exaggeration) ?? suitableExaggeration(domain);
  return { labelling: labellingOf(units, placement, exaggeration), exaggeration };
}

/** Turns the 3D view to look along an axis. Without one, every view goes back to how it began. */
export function lookAlong(along?: Axis): void {
  setView({ standpoint: { along }, ...(!along && { zoom: undefined, solo: undefined }) });
}

const FIRST_SHARE = 0.25;

/** How far through its record the film is, from 0 to 1. */
export const useFilm = create(() => ({ share: FIRST_SHARE, playing: false }));

export const toggleFilm = (): void => useFilm.setState(({ playing }) => ({ playing: !playing }));

export function moveSlice(axis: Axis, position: number): void {
  setView(({ slices }) => ({ slices: { ...slices, [axis]: position } }));
}

/** Where the pointer is, in metres. It has its own store so that only the readout follows it. */
export const useCursor = create<{ point?: Point }>(() => ({}));

/** The wavefield on the stage, and its time if it is a snapshot, for the panel that sets how it looks. */
export const useShown = create<{ display?: Display; time?: number }>(() => ({}));

/** omega t, in radians. Canvases follow it directly, without React. */
export const usePhase = create(() => ({ phase: 0, playing: false }));

const PERIOD_MILLISECONDS = 1600;
/** On a slow screen the waves slow down; larger steps would make them seem to run backwards. */
const LARGEST_STEP = Math.PI / 6;
let frame = 0;

export function togglePlaying(): void {
  cancelAnimationFrame(frame);
  // Stopping returns to phase zero, so that a still picture always shows the stored values.
  usePhase.setState(({ playing }) => ({ playing: !playing, phase: 0 }));
  if (!usePhase.getState().playing) return;
  if (['amplitude', 'decibels'].includes(useView.getState().component)) setView({ component: 'real' });
  let last = performance.now();
  const advance = (now: number): void => {
    const { phase, playing } = usePhase.getState();
    if (!playing) return;
    const step = Math.min(LARGEST_STEP, (2 * Math.PI * Math.max(0, now - last)) / PERIOD_MILLISECONDS);
    usePhase.setState({ phase: (phase + step) % (2 * Math.PI) });
    last = now;
    frame = requestAnimationFrame(advance);
  };
  frame = requestAnimationFrame(advance);
}

export function stepThrough(what: 'frequencyIndex' | 'source', by: number): void {
  const view = useView.getState();
  const count = view.run?.record[what === 'source' ? 'shots' : 'frequencies'].length ?? 0;
  if (view[what] + by >= 0 && view[what] + by < count) setView({ [what]: view[what] + by });
}
