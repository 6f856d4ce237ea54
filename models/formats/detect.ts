import { nodeCount } from '../../engine/axes.ts';
import { InputError } from '../../engine/errors.ts';
import { type FileLayout, fullShape, type InputFormat } from '../common/layout.ts';
import { type InputFile, startsWith } from '../io/input-file.ts';
import { SAMPLE_BYTES } from '../io/samples.ts';
import { isHdf5 } from './hdf5/signature.ts';
import { NPY_MAGIC } from './npy/header.ts';
import { looksLikeSeg2 } from './seg2/traces.ts';
import { looksLikeSegy, looksLikeSu } from './segy/structure.ts';
import { hasUnknownEncoding, isText, textHead } from './text/decode.ts';

const SIGNATURES: readonly (readonly [InputFormat, string])[] = [
  ['npy', NPY_MAGIC],
  ['mat', 'MATLAB '],
  ['netcdf', 'CDF\x01'],
  ['netcdf', 'CDF\x02'],
  ['netcdf', 'CDF\x05'],
  ['surfer', 'DSBB'],
  ['surfer', 'DSRB'],
  ['geotiff', 'II*\0'],
  ['geotiff', 'MM\0*'],
  ['geotiff', 'II+\0\x08\0'],
  ['geotiff', 'MM\0+\0\x08'],
];

const NOT_MODELS: readonly (readonly [string, RegExp])[] = [
  ['a picture', /^(\x89PNG|\xff\xd8\xff.{3}(JFIF|Exif)|GIF8[79]a)/s],
  ['a PDF document', /^%PDF-/],
  ['a web page, as a failed download leaves', /^\s*<(!doctype html|html)/i],
  ['an XML file', /^\s*<(\?xml|VTKFile)/],
  ['a JSON file', /^\s*\{\s*"[\w$]+"\s*:/],
];

/** Level 4 has no signature, but each array starts with five small integers and a name. */
function isOldMat(file: InputFile): boolean {
  const head = file.read(0, 84);
  if (head.length < 24) return false;
  const little = head.readUInt32LE(0) < 100;
  const [kind, rows, columns, imaginary, nameLength] = [0, 4, 8, 12, 16].map((at) =>
    little ? head.readUInt32LE(at) : head.readUInt32BE(at),
  );
  const name = head.toString('latin1', 20, 20 + nameLength);
  return kind < 1100 && rows * columns > 0 && imaginary < 2 && /^[a-z]\w*\0$/i.test(name);
}

/** Two numbers side by side, or one alone on its line. */
const ROW = /\d\.?[ \t,;|"]+[-+]?\.?\d|^[ \t"]*[-+]?\.?\d[\d.de+-]*[ \t,;"]*$/im;

/** By content; the name of a file decides nothing. */
export function detectFormat(file: InputFile, layout: FileLayout): InputFormat {
  const signed = SIGNATURES.find(([, magic]) => startsWith(file, magic));
  if (signed) return signed[0];
  if (isHdf5(file)) return 'hdf5';
  if (looksLikeSeg2(file)) return 'seg2';
  const start = file.read(0, 2 ** 16).toString('latin1');
  const other = NOT_MODELS.find(([, pattern]) => pattern.test(start));
  if (other) throw new InputError(`${file.name} is ${other[0]} and not a model. Check that it is the right file.`);

  // Samples after an RSF header may be mostly zeros, which would pass for the high bytes of wide characters.
  const [header, samples] = start.split('\f\f\x04');
  const text =
    samples !== undefined && isText(header) && /n1\s*=/.test(header) ? header : textHead(file).split('\f\f')[0];
  const plainBytes = layout.shape && nodeCount(fullShape(layout.shape)) * SAMPLE_BYTES[layout.dtype ?? 'float32'];
  const fitsRaw = layout.headerBytes !== undefined || plainBytes === file.size;
  if (/^\s*DSAA\s/i.test(text)) return 'surfer';
  if (isText(text) && /(^|\s)(n1|in)\s*=/.test(text)) return 'rsf';
  // The bytes of a raw model of few values may all be printable, a line end among them, but they hold no rows of digits.
  const hasNumbers = (fitsRaw || hasUnknownEncoding(file) ? ROW : /\d/).test(text);
  if (isText(text) && hasNumbers && (/[\r\n]/.test(text) || /^[\s\d.,;e+-]+$/i.test(text))) return 'text';
  if (fitsRaw) return 'raw';
  if (looksLikeSegy(file)) return 'segy';
  if (looksLikeSu(file)) return 'su';
  if (isOldMat(file)) return 'mat';
  return isText(text) && /[a-z]{3}\s/i.test(text) ? 'text' : 'raw';
}
