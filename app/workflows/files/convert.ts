import { perAxis } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Domain } from '../../../engine/grid/geometry.ts';
import { type Quantity, siUnit } from '../../../models/common/units.ts';
import { EXPORT_FORMATS, EXTENSIONS, type ExportFormat, exportPaths } from '../../../models/export/formats.ts';
import { writeVolume } from '../../../models/formats/writers.ts';
import { nodesWithin } from '../../../models/gridded.ts';
import { refuseOverwrite } from '../../../models/io/output-file.ts';
import { openModel } from '../../jobs/problem/open-model.ts';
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

/** Writes one property of a model, described as in a job, in another format and in SI units. It is streamed. */
export async function convertModel(
  spec: PropertySpec,
  out: string,
  { format = formatOf(out), quantity = 'vp', domain, overwrite }: ConvertOptions = {},
): Promise<Exported & { assumptions: string[] }> {
  const opened = await openModel({ vp: 1500, [quantity]: spec }, '.', { domain });
  try {
    const property = opened.model[quantity];
    const own = opened.lattices[quantity];
    if (!property || !own)
      throw new InputError('A number or flat layers have no grid to write. Give a file or a generated model.');
    refuseOverwrite(exportPaths(format, out, { complex: false }), overwrite, opened.files);
    const { start, lattice } = nodesWithin(own, domain);
    const files = await writeVolume(format, out, {
      lattice,
      dimensions: lattice.shape.y > 1 ? 3 : 2,
      complex: false,
      values: (box) => property.read({ start: perAxis((axis) => start[axis] + box.start[axis]), shape: box.shape }),
      metadata: { quantity, units: siUnit(quantity).name, map: opened.map },
    });
    const warnings = opened.warnings.filter((warning) => !warning.startsWith('The domain reaches'));
    return { files, warnings, assumptions: opened.assumptions };
  } finally {
    opened.close();
  }
}
