import { nodeCount } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { fullShape } from '../../common/layout.ts';
import { statementsIn } from '../../common/statements.ts';
import { arrange, X_FASTEST } from '../../volume/arrange.ts';
import { alongAxes, boxReader } from '../../volume/blocks.ts';
import { arrayReader } from '../../volume/runs.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import { flatSamples } from '../raw/flat-samples.ts';
import type { ReaderFor } from '../raw/guess-layout.ts';
import { checkedArrangement } from '../raw/read.ts';
import { PARSED, parseNumbers } from './numbers.ts';
import { tableVolume } from './position-table.ts';
import { withoutPreamble } from './preamble.ts';

export async function readText(context: ReadContext): Promise<StoredVolume> {
  const { file, layout, notes } = context;
  const { numbers, columns, corner, remarks, width, odd } = await parseNumbers(context, (rows) =>
    withoutPreamble(context, rows),
  );
  const said = statementsIn(remarks);
  const samples = flatSamples(numbers, PARSED, 0);
  const given = layout.shape && fullShape(layout.shape);
  const isList = given !== undefined && nodeCount(given) === samples.count;
  if (odd && !isList) {
    throw new InputError(
      `Line ${odd.line} of ${file.name} has ${odd.cells.length} numbers, but the first row has ${width}. Make the rows equally long, or give "shape" and "order" if it is one long list.`,
    );
  }
  const table =
    layout.format === 'text' || isList || corner !== undefined || layout.labels
      ? undefined
      : tableVolume(context, samples, width, columns);
  if (table) return { ...table, said };

  const readerFor: ReaderFor = ({ shape, axes }) =>
    boxReader(axes, arrayReader(numbers, PARSED, 0, alongAxes(shape, axes)));
  const lengths = [width, samples.count / width];
  const isMatrix = !odd && given?.y === 1 && [given.x, given.z].includes(width);
  const arrangement =
    isList && !isMatrix
      ? await checkedArrangement(file.name, samples, layout, given, readerFor, notes)
      : arrange(file.name, lengths, X_FASTEST, layout);
  if (!layout.order && !given) notes.assumptions.push(`${file.name} is taken to have one row for each depth.`);
  return {
    format: 'text',
    shape: arrangement.shape,
    axes: arrangement.axes,
    spacing: {},
    origin: {},
    said,
    corner: { heading: corner ?? columns?.[0] ?? '', isCell: corner !== undefined },
    orderAssumed: true,
    read: readerFor(arrangement),
    details: { columns: width },
  };
}
