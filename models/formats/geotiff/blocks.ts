import zlib from 'node:zlib';
import { type GeoTIFFImage, getDecoder } from 'geotiff';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { IndexBox } from '../../../engine/grid/property.ts';
import { type ByteOrder, SAMPLE_TYPES, type SampleType } from '../../common/layout.ts';
import { LIMITS } from '../../common/limits.ts';
import type { InputFile } from '../../io/input-file.ts';
import { decode } from '../../io/samples.ts';
import { decodeLzw } from './lzw.ts';

/** Fills `target`, from `first` on and indexed [band, row, column], with a box of one image. */
export type ImageReader = (box: IndexBox, target: FloatArray, first: number) => Promise<void>;

const [UNCOMPRESSED, LZW, DEFLATE, ZSTD] = [1, 5, [8, 32946], 50000];
const [HORIZONTAL, FLOATING_POINT] = [2, 3];
/** The tags of the blocks' offsets and of their lengths. */
const TABLE_TAGS = { strips: [273, 279], tiles: [324, 325] };
const CACHE_BYTES = 2 ** 27;

const byteOrderOf = (image: GeoTIFFImage): ByteOrder => (image.littleEndian ? 'little' : 'big');

export function sampleTypeOf(image: GeoTIFFImage): SampleType {
  const name = `${['uint', 'int', 'float'][image.getSampleFormat() - 1] ?? 'complex'}${image.getBitsPerSample()}`;
  const type = SAMPLE_TYPES.find((each) => each === name);
  if (!type) throw new Error(`its samples are ${name}`);
  return type;
}

/** The library undoes predictors rightly only for little-endian samples of up to 32 bits, so it is done here. */
function undoPredictor(row: Uint8Array, predictor: number, width: number, stride: number, little: boolean): void {
  if (predictor === FLOATING_POINT) {
    for (let i = stride; i < row.length; i++) row[i] += row[i - stride];
    // The row holds every sample's most significant byte, then every second byte, and so on.
    const [planes, count] = [Uint8Array.from(row), row.length / width];
    for (let byte = 0; byte < width; byte++) {
      const place = little ? width - 1 - byte : byte;
      for (let i = 0; i < count; i++) row[i * width + place] = planes[byte * count + i];
    }
    return;
  }
  for (let at = stride * width; at < row.length; at += width) {
    for (let byte = 0, carry = 0; byte < width; byte++) {
      const place = at + (little ? byte : width - 1 - byte);
      carry = (carry >> 8) + row[place] + row[place - stride * width];
      row[place] = carry;
    }
  }
}

async function decompressor(image: GeoTIFFImage, blockBytes: number): Promise<(bytes: Buffer) => Promise<Uint8Array>> {
  const { fileDirectory: tags } = image;
  const compression = tags.getValue('Compression') ?? UNCOMPRESSED;
  if (compression === LZW) return async (bytes) => decodeLzw(bytes, blockBytes);
  // Node's own decoders stop at a given size, where the library's run on through damaged data. Node 20 lacks zstd.
  const { inflateSync, zstdDecompressSync } = zlib as typeof zlib & { zstdDecompressSync?: typeof zlib.inflateSync };
  const own = DEFLATE.includes(compression) ? inflateSync : compression === ZSTD ? zstdDecompressSync : undefined;
  if (own) return async (bytes) => own(bytes, { maxOutputLength: blockBytes + 2 ** 16 });
  const parameters = {
    tileWidth: image.getTileWidth(),
    tileHeight: image.getTileHeight(),
    planarConfiguration: image.planarConfiguration,
    bitsPerSample: image.getBitsPerSample(),
    samplesPerPixel: image.getSamplesPerPixel(),
    predictor: 1,
    LercParameters: await tags.loadValue('LercParameters'),
    JPEGTables: await tags.loadValue('JPEGTables'),
  };
  const decoder = await getDecoder(compression, parameters);
  return async (bytes) => new Uint8Array(await decoder.decodeBlock(bytes.buffer));
}

/** Decoded blocks, the most recently used last. One file's images share it. */
export class BlockCache {
  readonly #blocks = new Map<number, FloatArray>();
  #bytes = 0;

  async get(offset: number, make: () => Promise<FloatArray>): Promise<FloatArray> {
    const block = this.#blocks.get(offset) ?? (await make());
    if (!this.#blocks.delete(offset)) this.#bytes += block.byteLength;
    for (const [key, old] of this.#blocks) {
      if (this.#bytes <= CACHE_BYTES) break;
      this.#blocks.delete(key);
      this.#bytes -= old.byteLength;
    }
    this.#blocks.set(offset, block);
    return block;
  }
}

/** The library reads a long table as little-endian whatever the file is, so those are read here. */
async function blockTable(
  file: InputFile,
  image: GeoTIFFImage,
  tag: number,
  blocks: number,
): Promise<ArrayLike<number>> {
  const stored = image.fileDirectory.deferredArrays.get(tag);
  const type = SAMPLE_TYPES.find((each) => each === `uint${8 * (stored?.itemSize ?? 0)}`);
  const table =
    stored && type
      ? decode(file.read(stored.arrayOffset, stored.length * stored.itemSize), { type, byteOrder: byteOrderOf(image) })
      : Array.from((await image.fileDirectory.loadValue(tag)) ?? [], Number);
  if (table.length < blocks) throw new Error('it is cut short');
  return table;
}

/** Checks every size in the header before anything is allocated by it. */
export async function imageReader(file: InputFile, image: GeoTIFFImage, cache: BlockCache): Promise<ImageReader> {
  const encoding = { type: sampleTypeOf(image), byteOrder: byteOrderOf(image) };
  const [columns, rows, width] = [image.getTileWidth(), image.getTileHeight(), image.getBitsPerSample() / 8];
  const stride = image.planarConfiguration === 1 ? image.getSamplesPerPixel() : 1;
  const [across, down] = [Math.ceil(image.getWidth() / columns), Math.ceil(image.getHeight() / rows)];
  const [blocks, rowBytes] = [(across * down * image.getSamplesPerPixel()) / stride, columns * stride * width];
  const isPlain = (image.fileDirectory.getValue('Compression') ?? UNCOMPRESSED) === UNCOMPRESSED;
  if (!(blocks >= 1 && blocks < file.size && rowBytes > 0)) throw new Error('its size and its blocks disagree');
  if (blocks * rows * rowBytes > 2 ** 26 + LIMITS.unpackRatio * file.size)
    throw new Error('it is too small for the size that it claims');
  if (!isPlain && rows * rowBytes > LIMITS.tiffBlockBytes)
    throw new Error(`its blocks are over ${LIMITS.tiffBlockBytes / 2 ** 30} GiB`);
  const [offsets, counts] = await Promise.all(
    TABLE_TAGS[image.isTiled ? 'tiles' : 'strips'].map((tag) => blockTable(file, image, tag, blocks)),
  );
  for (let block = 0; block < blocks; block++)
    if (!(offsets[block] + counts[block] <= file.size)) throw new Error('it is cut short');
  const predictor = isPlain ? 1 : Number((await image.fileDirectory.loadValue('Predictor')) ?? 1);
  const decompress = await decompressor(image, rows * rowBytes);

  /** Rows `from` to `to` of a block. */
  async function rowsOf(block: number, from: number, to: number): Promise<FloatArray> {
    const [first, end] = [from * columns * stride, to * columns * stride];
    if (counts[block] === 0) return new Float64Array(end - first).fill(image.getGDALNoData() ?? 0);
    const values = isPlain
      ? decode(
          file.read(offsets[block] + from * rowBytes, Math.min(to * rowBytes, counts[block]) - from * rowBytes),
          encoding,
        )
      : (
          await cache.get(offsets[block], async () => {
            const bytes = await decompress(file.read(offsets[block], counts[block]));
            for (
              let at = 0;
              [HORIZONTAL, FLOATING_POINT].includes(predictor) && at + rowBytes <= bytes.length;
              at += rowBytes
            )
              undoPredictor(bytes.subarray(at, at + rowBytes), predictor, width, stride, image.littleEndian);
            return decode(bytes, encoding);
          })
        ).subarray(first, end);
    if (values.length < end - first) throw new Error('a block is cut short');
    return values;
  }

  return async ({ start, shape }, target, first) => {
    const bands = stride > 1 ? shape.z : 1;
    for (let z = 0; z < shape.z; z += bands) {
      for (let top = start.y; top < start.y + shape.y; top += rows - (top % rows)) {
        const height = Math.min(rows - (top % rows), start.y + shape.y - top);
        for (let left = start.x; left < start.x + shape.x; left += columns - (left % columns)) {
          const length = Math.min(columns - (left % columns), start.x + shape.x - left);
          const block =
            ((stride > 1 ? 0 : start.z + z) * down + Math.floor(top / rows)) * across + Math.floor(left / columns);
          const values = await rowsOf(block, top % rows, (top % rows) + height);
          for (let line = 0; line < bands * height; line++) {
            const [band, y] = [line % bands, Math.floor(line / bands)];
            const from = (y * columns + (left % columns)) * stride + (stride > 1 ? start.z + band : 0);
            const to = first + ((z + band) * shape.y + top - start.y + y) * shape.x + left - start.x;
            for (let i = 0; i < length; i++) target[to + i] = values[from + i * stride];
          }
        }
      }
    }
  };
}
