import { GeoTIFF, type GeoTIFFImage } from 'geotiff';
import { explained, messageOf } from '../../common/notes.ts';
import type { InputFile } from '../../io/input-file.ts';
import { arrayFor } from '../../io/samples.ts';
import type { BoxReader } from '../../volume/blocks.ts';
import { unmasked } from '../../volume/stored-volume.ts';
import { BlockCache, type ImageReader, imageReader, sampleTypeOf } from './blocks.ts';
import { type Georeference, georeferenceOf } from './georeference.ts';

/** The full-size bands of a TIFF file: those of its first image, or one from each of its pages. */
export interface Raster {
  place?: Georeference;
  description: string;
  width: number;
  height: number;
  bands: { description?: string; unit?: string }[];
  /** Each pixel's bands are stored together. */
  interleaved: boolean;
  noData: number | null;
  /** x is the column, y the row and z the band. No-data cells are NaN. */
  read: BoxReader;
}

const MOST_PAGES = 0xffff;
/** Marks an overview or a mask. */
const NOT_A_PAGE = 0b101;
/** The library reads ahead of a directory by up to this much. */
const READ_AHEAD = 2 ** 16;

const unreadable = (file: InputFile, cause: unknown): string =>
  `${file.name} cannot be read as TIFF (${messageOf(cause).slice(0, 160)}). Copy it again, or rewrite it with gdal_translate.`;
const guarded = <T>(file: InputFile, work: () => T): T => explained(work, (cause) => unreadable(file, cause));

function sourceOf(file: InputFile): Parameters<typeof GeoTIFF.fromSource>[0] {
  const slice = ({ offset, length }: { offset: number; length: number }): ArrayBufferLike => {
    if (!(offset < file.size && offset + length <= file.size + READ_AHEAD)) throw new Error('it is cut short');
    return file.read(offset, length).buffer;
  };
  return {
    fetch: async (slices) => slices.map(slice),
    fetchSlice: async (wanted) => ({ ...wanted, data: slice(wanted) }),
    fileSize: file.size,
    close: async () => {},
  };
}

async function pagesOf(file: InputFile): Promise<GeoTIFFImage[]> {
  const tiff = await GeoTIFF.fromSource(sourceOf(file));
  const pages = [await tiff.getImage(0)];
  const seen = new Set([0]);
  const size = (image: GeoTIFFImage): string =>
    `${image.getWidth()} ${image.getHeight()} ${image.getSamplesPerPixel()}`;
  for (let last = pages[0]; last.fileDirectory.nextIFDByteOffset !== 0; ) {
    if (seen.has(last.fileDirectory.nextIFDByteOffset) || seen.size > MOST_PAGES)
      throw new Error('its pages never end');
    seen.add(last.fileDirectory.nextIFDByteOffset);
    last = await tiff.getImage(seen.size - 1);
    const isPage = !(Number((await last.fileDirectory.loadValue('NewSubfileType')) ?? 0) & NOT_A_PAGE);
    if (isPage && size(last) === size(pages[0])) pages.push(last);
  }
  return pages;
}

async function rasterOf(file: InputFile): Promise<Raster> {
  const pages = await pagesOf(file);
  const [image] = pages;
  const perPage = image.getSamplesPerPixel();
  const noData = image.getGDALNoData();
  const metadata = image.fileDirectory.hasTag('GDAL_METADATA')
    ? String(await image.fileDirectory.loadValue('GDAL_METADATA'))
    : '';
  const items = new Map(
    [...metadata.matchAll(/<Item [^>]*sample="(\d+)"[^>]*role="(\w+)"[^>]*>([^<]*)/g)].map(([, band, role, text]) => [
      `${role} ${band}`,
      text,
    ]),
  );
  const cache = new BlockCache();
  const readers: ImageReader[] = [];
  for (const page of pages) readers.push(await imageReader(file, page, cache));

  const readStored: BoxReader = async ({ start, shape }) => {
    const plane = shape.x * shape.y;
    const values = arrayFor(sampleTypeOf(image), plane * shape.z);
    for (let z = 0; z < shape.z; ) {
      const [page, first] = [Math.floor((start.z + z) / perPage), (start.z + z) % perPage];
      const box = { start: { ...start, z: first }, shape: { ...shape, z: Math.min(perPage - first, shape.z - z) } };
      await guarded(file, () => readers[page](box, values, plane * z));
      z += box.shape.z;
    }
    return values;
  };
  const masked = unmasked(readStored, noData === null || Number.isNaN(noData) ? [] : [noData]);
  const read: BoxReader = async (box) => {
    const values = await masked(box);
    const plane = box.shape.x * box.shape.y;
    for (let z = 0; z < box.shape.z; z++) {
      const [scale, offset] = [
        Number(items.get(`scale ${box.start.z + z}`) ?? 1),
        Number(items.get(`offset ${box.start.z + z}`) ?? 0),
      ];
      if (scale !== 1 || offset !== 0)
        for (let i = z * plane; i < (z + 1) * plane; i++) values[i] = values[i] * scale + offset;
    }
    return values;
  };
  return {
    place: georeferenceOf(image),
    description: String(await image.fileDirectory.loadValue('ImageDescription')).replaceAll('\0', ''),
    width: image.getWidth(),
    height: image.getHeight(),
    bands: Array.from({ length: perPage * pages.length }, (_, band) => ({
      description: items.get(`description ${band}`),
      unit: items.get(`unittype ${band}`),
    })),
    interleaved: perPage > 1 && image.planarConfiguration === 1,
    noData,
    read,
  };
}

export const openRaster = (file: InputFile): Promise<Raster> => guarded(file, () => rasterOf(file));
