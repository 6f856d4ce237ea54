import { nodeCount, perAxis } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import { formatCount } from '../../../engine/format.ts';
import type { Domain, Lattice } from '../../../engine/grid/geometry.ts';
import type { Property } from '../../../engine/grid/property.ts';
import type { Quantity } from '../../../models/common/quantities.ts';
import { siUnit } from '../../../models/common/units.ts';
import { EXPORT_FORMATS, EXTENSIONS, type ExportFormat, exportPaths } from '../../../models/export/formats.ts';
import { roundingWarning } from '../../../models/formats/segy/export.ts';
import { writeVolume } from '../../../models/formats/writers.ts';
import { nodesWithin } from '../../../models/gridded.ts';
import { refuseOverwrite } from '../../../models/io/output-file.ts';
import { resourcesOf } from '../../jobs/plan/resources.ts';
import { type OpenedModel, openModel } from '../../jobs/problem/open-model.ts';
import type { PropertySpec } from '../../jobs/schema/model.ts';
import type { Exported } from './export-run.ts';

export interface ConvertOptions {
  /** By the extension of the output unless given. */
  format?: ExportFormat;
  /** What the model holds; vp unless given. */
  quantity?: Quantity;
  /** A crop, in metres. */
  domain?: Partial<Domain>;
  overwrite?: boolean;
}

function formatOf(path: string): ExportFormat {
  const format = EXPORT_FORMATS.find((each) =>
    EXTENSIONS[each].some((extension) => path.toLowerCase().endsWith(extension)),
  );
  if (format) return format;
  const known = [...new Set(EXPORT_FORMATS.map((each) => EXTENSIONS[each][0]))];
  throw new InputError(`The name ${path} does not say which format to write. End it in one of ${known.join(', ')}.`);
}

/** As read, as arranged, and as the caller holds it. */
const BYTES_PER_SAMPLE = 16;

type Notes = Pick<OpenedModel, 'warnings' | 'assumptions'>;

interface Cropped {
  opened: OpenedModel;
  lattice: Lattice;
  read: Property['read'];
}

async function withCropped<T>(
  spec: PropertySpec,
  { quantity = 'vp', domain }: ConvertOptions,
  work: (cropped: Cropped) => Promise<T>,
): Promise<T & Notes> {
  const opened = await openModel({ vp: 1500, [quantity]: spec }, '.', { domain });
  try {
    const property = opened.model[quantity];
    const own = opened.lattices[quantity];
    if (!property || !own)
      throw new InputError('A number or flat layers have no grid to write. Give a file or a generated model.');
    const { start, lattice } = nodesWithin(own, domain);
    const read: Cropped['read'] = (box) =>
      property.read({ start: perAxis((axis) => start[axis] + box.start[axis]), shape: box.shape });
    const result = await work({ opened, lattice, read });
    const warnings = opened.warnings.filter((warning) => !warning.startsWith('The domain reaches'));
    return { ...result, warnings, assumptions: opened.assumptions };
  } finally {
    opened.close();
  }
}

/** Writes one property of a model, described as in a job, in another format and in SI units. It is streamed. */
export async function convertModel(
  spec: PropertySpec,
  out: string,
  { format = formatOf(out), quantity = 'vp', domain, overwrite }: ConvertOptions = {},
): Promise<Exported & { assumptions: string[] }> {
  const { step, warnings, ...written } = await withCropped(
    spec,
    { quantity, domain },
    async ({ opened, lattice, read }) => {
      refuseOverwrite(exportPaths(format, out, { complex: false }), overwrite, opened.files);
      const files = await writeVolume(format, out, {
        lattice,
        dimensions: lattice.shape.y > 1 ? 3 : 2,
        complex: false,
        values: read,
        metadata: { quantity, units: siUnit(quantity).name, map: opened.map },
      });
      return { files, step: lattice.spacing.z };
    },
  );
  return { ...written, warnings: [...warnings, ...(format.startsWith('segy') ? roundingWarning([step]) : [])] };
}

/** The same samples, in memory and indexed [z, y, x]. */
export const readModel = (
  spec: PropertySpec,
  options: Pick<ConvertOptions, 'quantity' | 'domain'>,
): Promise<{ lattice: Lattice; values: FloatArray } & Notes> =>
  withCropped(spec, options, async ({ lattice, read }) => {
    const samples = nodeCount(lattice.shape);
    if (samples * BYTES_PER_SAMPLE > resourcesOf({}, {}).budgetBytes) {
      throw new InputError(`The model's ${formatCount(samples)} samples do not fit in memory. Read a crop of it.`);
    }
    return { lattice, values: await read({ start: { x: 0, y: 0, z: 0 }, shape: lattice.shape }) };
  });
