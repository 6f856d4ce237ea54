import type { GeoTIFFImage } from 'geotiff';
import { type MapPlacement, toMap } from '../../common/map-placement.ts';
import { FOOT } from '../../common/quantities.ts';
import { tidy } from '../../volume/coordinates.ts';

export interface Georeference {
  /** Takes a column and a row to the centre of that pixel on the map. */
  pixelMap: MapPlacement;
  /** Metres from one column, and from one row, to the next. */
  steps: [number, number];
}

const LINEAR_UNITS: Record<number, number | undefined> = { 9002: FOOT, 9003: 1200 / 3937, 9036: 1000 };
const USER_DEFINED = 32767;

/** Metres in a degree of longitude and of latitude, on the WGS 84 ellipsoid. */
function degreeLengths(latitude: number): [number, number] {
  const [radius, eccentricitySquared, radians] = [6_378_137, 0.00669438, Math.PI / 180];
  const w = 1 - eccentricitySquared * Math.sin(latitude * radians) ** 2;
  return [
    (radians * radius * Math.cos(latitude * radians)) / Math.sqrt(w),
    (radians * radius * (1 - eccentricitySquared)) / w ** 1.5,
  ];
}

function cornerMap({ fileDirectory }: GeoTIFFImage): MapPlacement | undefined {
  const [matrix, tie, scale] = (['ModelTransformation', 'ModelTiepoint', 'ModelPixelScale'] as const).map((tag) =>
    fileDirectory.getValue(tag),
  );
  if (matrix) return { origin: [matrix[3], matrix[7]], xAxis: [matrix[0], matrix[4]], yAxis: [matrix[1], matrix[5]] };
  if (!scale) return undefined;
  const [column, row, , east, north] = tie ?? [0, 0, 0, 0, 0];
  return { origin: [east - column * scale[0], north + row * scale[1]], xAxis: [scale[0], 0], yAxis: [0, -scale[1]] };
}

export function georeferenceOf(image: GeoTIFFImage): Georeference | undefined {
  const corner = cornerMap(image);
  if (!corner) return undefined;
  const keys = image.getGeoKeys() ?? {};
  const geographic = keys.GTModelTypeGeoKey === 2;
  const code = geographic ? keys.GeographicTypeGeoKey : keys.ProjectedCSTypeGeoKey;
  const half = keys.GTRasterTypeGeoKey === 2 ? 0 : 0.5;
  const unit = LINEAR_UNITS[keys.ProjLinearUnitsGeoKey] ?? 1;
  const [east, north] = geographic
    ? degreeLengths(toMap(corner, image.getWidth() / 2, image.getHeight() / 2)[1])
    : [unit, unit];
  const [across, down] = [corner.xAxis, corner.yAxis].map((axis) => tidy(Math.hypot(axis[0] * east, axis[1] * north)));
  if (!(across > 0 && down > 0 && across + down < Infinity)) return undefined;
  const pixelMap = {
    ...corner,
    origin: toMap(corner, half, half),
    ...(code && code !== USER_DEFINED && { epsg: code }),
    ...(geographic && { geographic }),
  };
  return { pixelMap, steps: [across, down] };
}
