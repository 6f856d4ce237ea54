import { parseDescription } from '../../export/description.ts';
import { arrange, type Convention, orderOf, X_FASTEST } from '../../volume/arrange.ts';
import { alongAxes, boxReader } from '../../volume/blocks.ts';
import { complexVolume } from '../../volume/complex-volume.ts';
import { arrayReader } from '../../volume/runs.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import { parseNpyHeader } from './header.ts';
import { encodingOf } from './read.ts';

/** The indices are [z, y, x] whichever way the array is stored. */
const FORTRAN_ORDER: Convention = ['zx', 'zyx'];

export async function readNpyVolume({ file, layout, notes, sibling }: ReadContext): Promise<StoredVolume> {
  const header = parseNpyHeader(file);
  const lengths = header.fortranOrder ? header.shape : header.shape.toReversed();
  const arrangement = arrange(file.name, lengths, header.fortranOrder ? FORTRAN_ORDER : X_FASTEST, layout);
  const { shape, axes } = arrangement;
  const sidecar = layout.order ? undefined : await sibling(`${file.name}.json`);
  const described = sidecar && parseDescription(sidecar.read(0, 2 ** 16).toString(), shape);
  if (!described && !layout.order && !layout.shape) {
    notes.assumptions.push(
      `${file.name} is taken to be indexed ${shape.y > 1 ? '[z, y, x]' : '[z, x]'}, which is "order": "${orderOf(arrangement)}".`,
    );
  }
  const stored = alongAxes(shape, axes);
  const parts = header.complex ? 2 : 1;
  const readBlock = arrayReader(
    file,
    { ...encodingOf(header), ...(layout.byteOrder && { byteOrder: layout.byteOrder }) },
    header.dataOffset,
    [parts * stored[0], stored[1], stored[2]],
  );
  return {
    format: 'npy',
    shape,
    axes,
    spacing: {},
    origin: {},
    ...described,
    orderAssumed: !described,
    read: boxReader(axes, header.complex ? complexVolume(file.name, readBlock, notes) : readBlock),
    details: {
      arrayShape: header.shape,
      dtype: header.type,
      complex: header.complex,
      fortranOrder: header.fortranOrder,
    },
  };
}
