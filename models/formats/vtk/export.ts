import { AXES, nodeCount } from '../../../engine/axes.ts';
import { attributes, escapeXml } from '../../export/description.ts';
import { type Part, type Volume, writeRows } from '../../export/volume.ts';
import { writeWhole } from '../../io/output-file.ts';

/** VTK writes a string as its bytes in decimal, ending with a zero. */
function fieldArray([name, value]: [string, string | number]): string {
  const [type, text] =
    typeof value === 'number' ? ['Float64', value] : ['String', [...Buffer.from(value), 0].join(' ')];
  return `      <Array type="${type}" Name="${name}" NumberOfTuples="1" format="ascii">${text}</Array>`;
}

/** XML image data with its arrays appended raw. Its third axis is depth. */
export async function exportVtk([path]: string[], volume: Volume): Promise<void> {
  const { shape, spacing, origin } = volume.lattice;
  const parts: Part[] = volume.complex ? ['real', 'imag', 'amplitude'] : ['value'];
  const names = parts.map((part) => escapeXml(part === 'value' ? volume.metadata.quantity : part));
  const bytes = 4 * nodeCount(shape);
  const extent = AXES.map((axis) => `0 ${shape[axis] - 1}`).join(' ');
  const [start, step] = [origin, spacing].map((values) => AXES.map((axis) => values[axis]).join(' '));
  const head = Buffer.from(
    [
      '<?xml version="1.0"?>',
      '<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
      `  <ImageData WholeExtent="${extent}" Origin="${start}" Spacing="${step}">`,
      '    <FieldData>',
      ...attributes(volume).map(fieldArray),
      '    </FieldData>',
      `    <Piece Extent="${extent}">`,
      `      <PointData Scalars="${names[0]}">`,
      ...names.map(
        (name, i) => `        <DataArray type="Float32" Name="${name}" format="appended" offset="${i * (bytes + 8)}"/>`,
      ),
      '      </PointData>',
      '    </Piece>',
      '  </ImageData>',
      '  <AppendedData encoding="raw">',
      '_',
    ].join('\n'),
  );
  const length = Buffer.alloc(8);
  length.writeBigUInt64LE(BigInt(bytes));
  await writeWhole(path, async (file) => {
    await file.write(head, 0);
    for (const [i, part] of parts.entries()) {
      const at = head.length + i * (bytes + 8);
      await file.write(length, at);
      await writeRows(file, at + 8, volume, false, part);
    }
    await file.write(Buffer.from('\n  </AppendedData>\n</VTKFile>\n'), head.length + parts.length * (bytes + 8));
  });
}
