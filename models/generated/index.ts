import type { GeneratedModel } from './generated-model.ts';
import { LAYERED_CUBES } from './layered-cubes.ts';
import { saltDome } from './salt-dome.ts';
import { shaleBasin } from './shale-basin.ts';
import { subductionZone } from './subduction-zone.ts';
import { wedge } from './wedge.ts';

export const BUILTIN_MODELS = {
  'salt-dome': saltDome,
  'shale-basin': shaleBasin,
  'subduction-zone': subductionZone,
  wedge,
  ...LAYERED_CUBES,
} satisfies Record<string, GeneratedModel>;

export type BuiltinName = keyof typeof BUILTIN_MODELS;
export const BUILTIN_NAMES = Object.keys(BUILTIN_MODELS) as [BuiltinName, ...BuiltinName[]];
