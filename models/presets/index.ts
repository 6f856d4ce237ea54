import type { PerAxis } from '../../engine/axes.ts';
import { type AxisOrder, axesOf, type ByteOrder, PRESET_NAMES, type PresetName } from '../common/layout.ts';
import type { Quantity } from '../common/quantities.ts';
import { alongAxes } from '../volume/blocks.ts';

/** One of the forms in which a benchmark is passed around. */
export interface Edition {
  label: string;
  format: 'raw' | 'segy';
  shape: PerAxis<number>;
  spacing: number;
  /** For raw float32: the axis order that usually goes with each byte order, the usual byte order first. */
  orders?: readonly (readonly [ByteOrder, AxisOrder])[];
  /** What is not known for certain of it. */
  caveat?: string;
}

export interface Preset {
  title: string;
  description: string;
  credit: string;
  /** Where a person can get it. */
  page: string;
  url: string;
  /** The names that its file has in archives. */
  names: Partial<Record<Quantity, RegExp>>;
  editions: readonly Edition[];
}

const SEG_EAGE = 'SEG/EAGE 3-D Modeling Series: Aminzadeh, Brac and Kunz (1997)';
const GEOAZUR = 'https://www.geoazur.fr/WIND/pub/nfs/FWI-DATA/GO_3D_OBS/TARGET_PAPERS/';

const zenodo = (record: number, file: string): Pick<Preset, 'page' | 'url'> => ({
  page: `https://zenodo.org/records/${record}`,
  url: `https://zenodo.org/records/${record}/files/${file}`,
});

export const PRESETS: Record<PresetName, Preset> = {
  'seg-eage-salt': {
    title: 'SEG/EAGE salt model',
    description: 'A Gulf Coast salt body. 13.5 x 13.5 x 4.2 km at 20 m, 1500 to 4482 m/s.',
    credit: SEG_EAGE,
    ...zenodo(23469308, 'Salt_Model_3D.tar.gz'),
    names: { vp: /^(saltf(@@|\.zip)|fvp|SEG_C3NA_Velocity\.sgy)(\.gz)?$/i },
    editions: [
      {
        label: 'Saltf@@ or fvp',
        format: 'raw',
        shape: { x: 676, y: 676, z: 210 },
        spacing: 20,
        orders: [
          ['big', 'xyz'],
          ['little', 'zxy'],
        ],
      },
      { label: 'SEG_C3NA_Velocity.sgy', format: 'segy', shape: { x: 676, y: 676, z: 201 }, spacing: 20 },
    ],
  },
  'go-3d-obs': {
    title: 'GO_3D_OBS',
    description: 'A subduction zone. The target is 102 x 20 x 28.3 km at 100 m, 1500 to about 8600 m/s.',
    credit: 'Gorszczyk and Operto (2021), doi:10.5194/gmd-14-1773-2021',
    page: GEOAZUR,
    url: `${GEOAZUR}v.bin`,
    names: { vp: /^v\.bin(\.gz)?$/i },
    editions: [
      { label: 'v.bin', format: 'raw', shape: { x: 1021, y: 201, z: 284 }, spacing: 100, orders: [['little', 'zxy']] },
      {
        label: 'the full model',
        format: 'raw',
        shape: { x: 7001, y: 4001, z: 1201 },
        spacing: 25,
        orders: [['little', 'zxy']],
        caveat: 'The axis order and byte order of the full GO_3D_OBS model are unconfirmed, so look at a slice of it.',
      },
    ],
  },
  'seg-eage-overthrust': {
    title: 'SEG/EAGE overthrust model',
    description: 'Thrust sheets under an eroded surface. 20 x 20 x 4.65 km at 25 m, 2179 to 6000 m/s.',
    credit: SEG_EAGE,
    ...zenodo(23469292, 'Overthrust_3D_CD1.tar.gz'),
    names: { vp: /^overthrust\.vites(\.gz)?$/i },
    editions: [
      {
        label: 'overthrust.vites',
        format: 'raw',
        shape: { x: 801, y: 801, z: 187 },
        spacing: 25,
        orders: [['big', 'xyz']],
      },
    ],
  },
  marmousi2: {
    title: 'Marmousi2',
    description: 'A faulted section after the Kwanza basin, under water. 17 x 3.5 km at 1.25 m, 1028 to 4700 m/s.',
    credit: 'Martin, Wiley and Marfurt (2006)',
    ...zenodo(23469300, 'elastic-marmousi-model.tar.gz'),
    names: {
      vp: /^(vp_marmousi-ii|MODEL_P-WAVE_VELOCITY_1\.25m)\.se?gy(\.tar)?(\.gz)?$/i,
      density: /^(density_marmousi-ii|MODEL_DENSITY_1\.25m)\.se?gy/i,
    },
    editions: [
      {
        label: 'vp_marmousi-ii.segy',
        format: 'segy',
        shape: { x: 13601, y: 1, z: 2801 },
        spacing: 1.25,
        caveat: 'The headers of Marmousi2 do not give its true sample interval. The published 1.25 m is used.',
      },
    ],
  },
};

export const editionsOf = (names: readonly PresetName[]): [PresetName, Edition][] =>
  names.flatMap((name) => PRESETS[name].editions.map((edition): [PresetName, Edition] => [name, edition]));

/** The order of a benchmark whose axes have these lengths, fastest first. Their SEP headers do not name the axes. */
export function benchmarkOrder(lengths: readonly number[]): AxisOrder | undefined {
  return editionsOf(PRESET_NAMES)
    .flatMap(([, { shape, orders = [] }]) => orders.map(([, order]) => ({ shape, order })))
    .find(({ shape, order }) => alongAxes(shape, axesOf(order)).join() === lengths.join())?.order;
}
